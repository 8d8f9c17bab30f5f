#pragma once

#include "stream/decode/chunk_queue.hpp"
#include "stream/decode/serial_decoder.hpp"
#include "support/shelf.hpp"
#include "support/thread_pool.hpp"

#include <deque>

namespace aifv::detail {

/// Cuts the input at markers into jobs of one or more segments, and has threads decode those
/// ahead. The job that is still arriving is "open", and whole ones are "closed". The marker at a
/// cut goes to both jobs, so the earlier one verifies that nothing is missing between them.
///
/// Threads never report an error. If one fails, or would pass the output limit, its job and all
/// later ones are decoded again by one serial_decoder on the caller's thread, which drops what was
/// handed out before. So the bytes and the error are those of a serial decoder, whatever the input.
/// The same goes for a forked child, which lacks the threads.
class parallel_decoder {
public:
    /// Takes settled parameters. The rest is as for serial_decoder.
    explicit parallel_decoder(const params& settings, std::optional<std::uint64_t> resume_at = {});
    parallel_decoder(const parallel_decoder&) = delete;
    parallel_decoder& operator=(const parallel_decoder&) = delete;
    ~parallel_decoder() { stop_threads(); }

    void restart(std::optional<std::uint64_t> resume_at);
    bool decode(byte_view& in, std::span<std::uint8_t>& out, then next);
    void expect_input_at_hand(bool is_at_hand) { is_input_at_hand_ = is_at_hand; }
    byte_view take_ready() {
        return ready_.empty() && is_on_callers_thread() ? serial_->take_ready()
                                                        : std::exchange(ready_, {});
    }
    void count_output(std::uint64_t size) { produced_ += size; }
    /// Only after a call that was done.
    [[nodiscard]] bool is_between_streams() const {
        return is_on_callers_thread() && open_->input.empty() && window_.bytes().empty() &&
               serial_->is_between_streams();
    }

private:
    /// What is to become of the open job.
    enum class state : std::uint8_t {
        collecting, ///< Once it is whole, a thread gets it.
        /// Some of it was flushed, and could not wait for the rest. So the caller's thread decodes
        /// it as it comes.
        streaming,
        finishing,    ///< As streaming, and its closing marker has come.
        falling_back, ///< Damage has been seen. The closed jobs go out, and then it turns serial.
        serial,       ///< The caller's thread decodes it and all further input.
    };

    struct job {
        std::optional<std::uint64_t> start; ///< Nothing at the start of the input.
        byte_buffer input;
        std::size_t last_marker_size = 0;
        std::uint64_t stated_size = 0; ///< What its block headers say it decodes to, at most.
        bool size_is_exact = true;
        std::span<std::uint8_t>
            in_place; ///< Where in the caller's output its thread writes, if any.
        chunk_queue::channel output;
        bool has_thread = false;
        bool is_due = false; ///< It holds a flushed block or the end of a stream.

        void begin_at(std::optional<std::uint64_t> offset);
    };

    [[nodiscard]] bool is_on_callers_thread() const {
        return state_ != state::collecting && state_ != state::falling_back;
    }
    [[nodiscard]] bool has_met_damage() const { return state_ >= state::falling_back; }

    void decode_ahead(job& whole) noexcept;
    bool run(byte_view& in, std::span<std::uint8_t>& out, then next);
    bool gather(byte_view& in, std::span<std::uint8_t> lasting);
    bool can_close_job(const unit& marker);
    void close_job(const unit& found, std::span<std::uint8_t> lasting);
    [[nodiscard]] bool has_due_job() const;
    void take_oldest();
    void give_up_threads();
    bool decode_open_job(std::span<std::uint8_t>& out);
    void stop_threads();

    params settings_;            ///< For the serial decoders.
    std::uint64_t produced_ = 0; ///< By the jobs before the open one.
    input_window window_;
    shelf<serial_decoder> decoders_;
    std::deque<std::unique_ptr<job>> closed_;
    std::unique_ptr<job> open_;
    std::vector<std::unique_ptr<job>> spare_;
    chunk_queue chunks_;
    byte_view ready_;              ///< Lies in a chunk, or in the caller's output.
    std::uint64_t handed_out_ = 0; ///< Of the oldest job, by its thread.
    state state_ = state::collecting;
    /// Decodes the open job while that is on the caller's thread.
    shelf<serial_decoder>::loan serial_;
    std::size_t serial_used_ = 0; ///< How much of the open job's input it has taken.
    bool is_input_at_hand_ = false;
    thread_pool threads_; ///< Last, so that it stops before the jobs go.
};

} // namespace aifv::detail
