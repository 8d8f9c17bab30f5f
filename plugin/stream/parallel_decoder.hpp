#pragma once

#include "stream/serial_decoder.hpp"
#include "stream/workers.hpp"

#include <deque>

namespace aifv::detail {

/// Cuts the input at markers and gives each part a serial_decoder on a thread. The marker at a cut
/// goes to both parts, so the earlier one verifies that nothing is missing between them. Whatever
/// a thread has left undone the caller's thread finishes, so errors are those of a serial decoder.
class parallel_decoder {
public:
    explicit parallel_decoder(unsigned threads);

    /// As serial_decoder::decode.
    bool decode(byte_view& in, std::span<std::uint8_t>& out, then next);

private:
    struct part {
        std::optional<serial_decoder> decoder;
        byte_buffer input;
        std::size_t input_used = 0;
        std::uint64_t stated_size = 0; ///< What its block headers say it decodes to, at most.
        bool size_is_exact = true;
        std::span<std::uint8_t> in_place; ///< Its share of the caller's output, if it has one.
        byte_buffer output;
        byte_view ready;
        std::future<void> worker;

        void decode_ahead() noexcept;
        bool drain(std::span<std::uint8_t>& out);
    };

    bool run(byte_view& in, std::span<std::uint8_t>& out, then next);
    bool gather(byte_view& in, std::span<std::uint8_t> lasting);
    void close_part(const unit& found, std::span<std::uint8_t> lasting);

    input_window window_{0};
    std::unique_ptr<part> open_;
    std::unique_ptr<part> spare_;
    std::deque<std::unique_ptr<part>> closed_;
    bool open_is_due_ = false; ///< It holds a flushed block or the end of a stream.
    bool damaged_ = false;     ///< Units can no longer be told apart; the open part takes the rest.
    workers workers_;          ///< Last, so that it stops before the parts go.
};

} // namespace aifv::detail
