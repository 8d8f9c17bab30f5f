#pragma once

#include "stream/output_relay.hpp"
#include "stream/pool.hpp"
#include "stream/serial_decoder.hpp"
#include "stream/workers.hpp"

#include <deque>

namespace aifv::detail {

/// Cuts the input at markers, and has threads decode the parts ahead. The marker at a cut goes to
/// both parts, so the earlier one verifies that nothing is missing between them.
///
/// A thread's data counts as far as it is good and within the output limit. At the first trouble,
/// that part and all after it go through one serial_decoder on the caller's thread, less what has
/// been handed out. So the bytes and the error are those of a serial decoder, whatever the input.
class parallel_decoder {
public:
    /// Takes settled parameters. The rest is as for serial_decoder.
    explicit parallel_decoder(const params& settings, std::optional<std::uint64_t> resume_at = {});
    parallel_decoder(const parallel_decoder&) = delete;
    parallel_decoder& operator=(const parallel_decoder&) = delete;
    ~parallel_decoder() { relay_.stop(); }

    void restart(std::optional<std::uint64_t> resume_at);
    bool decode(byte_view& in, std::span<std::uint8_t>& out, then next);
    byte_view take_ready() {
        return ready_.empty() && !serial_.empty() ? serial_.front().take_ready()
                                                  : std::exchange(ready_, {});
    }
    [[nodiscard]] std::uint64_t produced() const {
        return std::max(produced_ahead_, serial_.empty() ? produced_ : serial_.front().produced());
    }

private:
    struct part {
        std::optional<std::uint64_t> start; ///< Nothing at the start of the input.
        bool starts_line = true;
        std::size_t segments = 0;
        byte_buffer input;
        std::size_t last_marker_size = 0;
        std::uint64_t stated_size = 0; ///< What its block headers say it decodes to, at most.
        bool size_is_exact = true;
        std::span<std::uint8_t> in_place; ///< Its share of the caller's output, if it has one.
        output_relay::lane output;
        bool has_thread = false;
        bool is_due = false; ///< It holds a flushed block or the end of a stream.

        void begin_at(std::optional<std::uint64_t> offset, bool after_line);
    };

    void decode_ahead(part& whole) noexcept;
    bool run(byte_view& in, std::span<std::uint8_t>& out, then next);
    bool gather(byte_view& in, std::span<std::uint8_t> lasting);
    void close_part(const unit& found, std::span<std::uint8_t> lasting);
    [[nodiscard]] bool has_due_part() const;
    void take_oldest();
    void give_up_threads();
    bool decode_open_part(std::span<std::uint8_t>& out, then next);
    void stop_threads();

    params settings_;                  ///< For the serial decoders.
    std::uint64_t produced_ = 0;       ///< By the parts before the open one.
    std::uint64_t produced_ahead_ = 0; ///< Up to the end of the last chunk from a thread.
    input_window window_;
    pool<serial_decoder> decoders_;
    std::deque<std::unique_ptr<part>> closed_;
    std::unique_ptr<part> open_;
    std::vector<std::unique_ptr<part>> spare_;
    output_relay relay_;
    byte_view ready_;              ///< Lies in the relay, or in the caller's output.
    std::uint64_t handed_out_ = 0; ///< Of the oldest part, by its thread.
    /// Has the open part, once some of that was due before its end had come.
    pool<serial_decoder>::loan serial_;
    std::size_t serial_used_ = 0;
    bool open_has_last_marker_ = false;
    bool ends_line_ = false; ///< The last unit is a marker that says so.
    bool damaged_ = false;   ///< The open part takes all the rest.
    workers workers_;        ///< Last, so that it stops before the parts go.
};

} // namespace aifv::detail
