#include <aifv/codec.hpp>

#include <aifv/detail/failure.hpp>

#include "stream/parallel_decoder.hpp"
#include "stream/settings.hpp"

#include <variant>

namespace aifv {

struct decoder::state {
    using engine = std::variant<detail::serial_decoder, detail::parallel_decoder>;

    /// Recovery and reports go through the stream in order, on the caller's thread.
    static engine engine_for(const params& settings) {
        if (settings.threads == 1 || settings.recover || settings.on_block)
            return engine(std::in_place_index<0>, settings);
        return engine(std::in_place_index<1>, settings);
    }

    explicit state(const params& settings) : coder(engine_for(settings)) {}

    engine coder;
    std::exception_ptr failure;
};

decoder::decoder(const params& settings)
    : state_(std::make_unique<state>(detail::settled(settings))) {}
decoder::decoder(decoder&&) noexcept = default;
decoder& decoder::operator=(decoder&&) noexcept = default;
decoder::~decoder() = default;

std::span<const std::byte> decoder::take_output() {
    return std::as_bytes(std::visit([](auto& coder) { return coder.take_ready(); }, state_->coder));
}

void decoder::reset() {
    std::visit([](auto& coder) { coder.restart({}); }, state_->coder);
    state_->failure = nullptr;
}

progress decoder::decode(std::span<const std::byte> in, std::span<std::byte> out, then next) {
    state& self = *state_;
    if (self.failure)
        std::rethrow_exception(self.failure);
    detail::byte_view input = detail::as_view(in);
    std::span<std::uint8_t> room = detail::as_room(out);
    bool done = false;
    try {
        done = std::visit([&](auto& coder) { return coder.decode(input, room, next); }, self.coder);
    } catch (...) {
        self.failure = detail::current_failure();
        if (room.size() == out.size() || !std::current_exception()) // cancellation cannot wait
            throw;
    }
    return {in.size() - input.size(), out.size() - room.size(), done};
}

} // namespace aifv
