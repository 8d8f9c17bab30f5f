#include <aifv/codec.hpp>

#include <aifv/detail/failure.hpp>

#include "stream/selective_decoder.hpp"
#include "stream/settings.hpp"

namespace aifv {

struct decoder::state {
    explicit state(const params& settings) : coder(settings) {}

    detail::selective_decoder coder;
    std::exception_ptr failure;
};

void detail::restart_at(decoder& coder, std::uint64_t position) {
    coder.state_->coder.restart(position);
    coder.state_->failure = nullptr;
}

decoder::decoder(const params& settings)
    : state_(std::make_unique<state>(detail::settled(settings))) {}
decoder::decoder(decoder&&) noexcept = default;
decoder& decoder::operator=(decoder&&) noexcept = default;
decoder::~decoder() = default;

std::span<const std::byte> decoder::take_output() {
    return std::as_bytes(state_->coder.take_ready());
}

void decoder::reset() {
    detail::restart_at(*this, 0);
}

progress decoder::decode(std::span<const std::byte> in, std::span<std::byte> out, then next) {
    state& self = *state_;
    if (self.failure)
        std::rethrow_exception(self.failure);
    detail::byte_view input = detail::as_view(in);
    std::span<std::uint8_t> room = detail::as_room(out);
    bool done = false;
    try {
        done = self.coder.decode(input, room, next);
    } catch (...) {
        self.failure = detail::current_failure();
        if (room.size() == out.size() || !std::current_exception()) // cancellation cannot wait
            throw;
    }
    return {in.size() - input.size(), out.size() - room.size(), done};
}

} // namespace aifv
