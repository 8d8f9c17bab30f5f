#include "foreign/library_decoder.hpp"

namespace aifv::detail {

void library_decoder::fail(error_kind kind, const std::string& cause) {
    fault_.emplace(kind, std::string("the ") + format_ + " data " + cause);
}

void library_decoder::fail_for_window() {
    fail(error_kind::over_limit, "needs a window of more than " +
                                     std::to_string(1U << (largest_window_bits - 20)) +
                                     " MiB; decompress it with " + format_);
}

std::optional<text_piece> library_decoder::next(byte_view& in, then ahead) {
    constexpr std::size_t piece_size = std::size_t{256} << 10;
    const std::span room(text_.prepare(piece_size), piece_size);
    std::span<std::uint8_t> out = room;
    while (!fault_ && !out.empty()) {
        // The libraries count in 32 bits.
        byte_view some = in.first(std::min<std::size_t>(in.size(), 1U << 30));
        const std::size_t offered = some.size();
        const std::size_t free = out.size();
        const bool is_last = ahead == then::finish && offered == in.size();
        const bool is_whole = step(some, out, is_last);
        in = in.subspan(offered - some.size());
        offset_ += offered - some.size();
        const bool has_moved = some.size() != offered || out.size() != free;
        is_whole_ = is_whole || (is_whole_ && !has_moved);
        if (has_moved || fault_)
            continue;
        if (is_last && !is_whole_)
            fail(error_kind::truncated,
                 offset_ == 0 ? "is missing: the input is empty" : "is cut short");
        break;
    }
    if (out.size() != room.size())
        return text_piece{room.first(room.size() - out.size())};
    if (fault_)
        throw error(fault_->first, offset_, fault_->second);
    return std::nullopt;
}

} // namespace aifv::detail
