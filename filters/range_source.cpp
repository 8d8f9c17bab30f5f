#include <aifv/range_source.hpp>

#include <aifv/detail/excerpt.hpp>

#include <algorithm>
#include <cstring>
#include <istream>

namespace aifv {
namespace {

random_access_input access_to(std::istream& stream) {
    stream.clear();
    const std::streamoff size = stream.seekg(0, std::ios_base::end).tellg();
    if (size < 0)
        throw std::invalid_argument("reading a range needs a stream that is open and can seek");
    return {static_cast<std::uint64_t>(size),
            [&stream](std::uint64_t offset, std::span<std::byte> out) {
                if (!stream.seekg(static_cast<std::streamoff>(offset))
                         .read(reinterpret_cast<char*>(out.data()),
                               static_cast<std::streamsize>(out.size())))
                    throw error(error_kind::truncated, offset, "the input could not be read");
            }};
}

} // namespace

struct range_source::reading {
    reading(const random_access_input& input, byte_range range, const params& settings)
        : reader(input, detail::locate(input, range, settings), settings) {}

    /// Empty only at the end.
    std::span<const std::byte> take(std::uint64_t most) {
        if (ready.empty())
            ready = reader.next();
        const auto taken = ready.first(std::min<std::uint64_t>(most, ready.size()));
        ready = ready.subspan(taken.size());
        position += taken.size();
        return taken;
    }

    detail::excerpt_reader reader;
    std::span<const std::byte> ready;
    std::uint64_t position = 0;
};

range_source::range_source(std::istream& compressed, byte_range range, const params& settings)
    : input_(access_to(compressed)), range_(range), settings_(settings) {
    detail::validate(settings);
    if (range.start > range.end)
        throw std::invalid_argument("a range must not end before it starts");
}

range_source range_source::share(std::istream& compressed, std::uint32_t k, std::uint32_t n,
                                 const params& settings) {
    return {compressed, archive(access_to(compressed), settings).share(k, n), settings};
}

std::streamsize range_source::read(char* data, std::streamsize size) {
    if (size <= 0)
        return 0;
    if (!reading_ || reading_->position != position_) { // a copy has gone on with it
        reading_ = std::make_shared<reading>(input_, range_, settings_);
        while (reading_->position < position_ &&
               !reading_->take(position_ - reading_->position).empty()) {
        }
    }
    const std::span<const std::byte> taken = reading_->take(static_cast<std::uint64_t>(size));
    if (taken.empty())
        return -1;
    std::memcpy(data, taken.data(), taken.size());
    position_ += taken.size();
    return std::ssize(taken);
}

} // namespace aifv
