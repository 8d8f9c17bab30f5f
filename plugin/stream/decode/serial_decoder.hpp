#pragma once

#include <aifv/codec.hpp>

#include "stream/decode/branches.hpp"
#include "stream/decode/input_window.hpp"
#include "support/shelf.hpp"

namespace aifv::detail {

/// Walks the units of concatenated streams on one thread, and recovers from damage if asked.
class serial_decoder {
public:
    /// With `resume_at`, the input starts at that offset, at a marker of any role.
    explicit serial_decoder(params settings, std::optional<std::uint64_t> resume_at = {});

    /// Starts on another input, and keeps its memory.
    void restart(std::optional<std::uint64_t> resume_at);

    /// As decoder::decode, moving both spans on. Returns whether it is done. It may throw after
    /// moving them, and then keeps throwing.
    bool decode(byte_view& in, std::span<std::uint8_t>& out, then next);

    byte_view take_ready() { return std::exchange(ready_, {}); }

    /// If data from take_ready() lies in the memory that blocks are decoded to, and that is at most
    /// `most` bytes, swaps it for `spare`. The data then lasts as long as `spare` does.
    bool trade_memory(byte_view taken, byte_buffer& spare, std::size_t most) {
        if (taken.data() != scratch_.data() || scratch_.capacity() > most)
            return false;
        std::swap(scratch_, spare);
        return true;
    }

    /// Counts output that came before its input against params::max_output.
    void count_output(std::uint64_t size) { produced_ += size; }
    [[nodiscard]] std::uint64_t produced() const { return produced_; }

    [[nodiscard]] bool has_failed() const { return failure_ != nullptr; }

    /// Whether the input so far ends with a whole stream.
    [[nodiscard]] bool is_between_streams() const {
        return phase_ == phase::between_streams && window_.bytes().empty();
    }

    /// Where the last good unit ends.
    [[nodiscard]] std::uint64_t verified_end() const { return verified_end_; }
    /// The marker that would end the stream there, unless it has ended.
    [[nodiscard]] std::optional<marker> closing_marker() const;

private:
    enum class phase : std::uint8_t {
        at_start,
        resuming,
        in_segment,
        between_streams,
        in_padding, ///< Zeros after the end of a stream.
        // The others belong to recovery.
        checking_for_fork, ///< At a block that is damaged, or else from another branch.
        forked,
        skipping,
    };

    bool step(byte_view& in, std::span<std::uint8_t> out, then next);
    bool step_outside_stream(byte_view& in, then next);
    bool step_through_padding(byte_view& in, then next);
    segment_decoder& segment() { return is_in_message_ ? *message_ : *segment_; }
    [[nodiscard]] const check_chain& checks() const {
        return (is_in_message_ ? *message_ : *segment_).checks();
    }
    void start_segment(const marker& opening);
    void take_marker(const unit& found);
    bool take_block_in_place(byte_view& in, std::span<std::uint8_t> out);
    bool take_block(const unit& found, byte_view bytes, byte_view following,
                    std::span<std::uint8_t> out);
    void accept(byte_view data);
    bool handle_end_of_input();
    [[nodiscard]] error damage_here(error_kind kind, const std::string& cause) const;
    void fail(error_kind kind, const std::string& cause) { fail(damage_here(kind, cause)); }
    void fail(const error& damage);

    // In recovery.cpp.
    void suspect_fork(const std::string& cause);
    bool check_for_fork(byte_view& in, then next);
    [[nodiscard]] bool may_be_fork(std::size_t marker_at) const;
    bool take_stray_block(const unit& found);
    void count_waste(std::size_t size);
    bool holds_marker(const unit& block);
    void refuse_segment(const unit& opening);
    void start_gap(const error& damage);
    bool skip_to_marker(byte_view& in, then next);
    void close_gap();

    params settings_;
    input_window window_;
    phase phase_;
    on_demand<segment_decoder> segment_;   ///< Too large for a coroutine's stack.
    shelf<segment_decoder>::loan message_; ///< In its place, for a message.
    bool has_segment_ = false;
    bool is_in_message_ = false; ///< The segment's first block ends its stream.
    byte_buffer scratch_;
    byte_view ready_; ///< Verified, but not yet handed out.
    std::uint64_t stream_start_ = 0;
    std::uint64_t segment_start_ = 0;
    std::uint64_t verified_end_;
    std::uint64_t last_stream_size_ = 0; ///< The data of the stream that has ended last.
    std::uint64_t produced_ = 0;
    std::exception_ptr failure_; ///< Thrown once `ready_` is handed out.

    branches branches_;
    std::string suspicion_;
    std::uint64_t searched_until_ = 0; ///< No magic starts in the window before this.
    std::uint64_t wasted_ = 0;         ///< The sizes of the blocks that have failed.
    gap gap_;
    std::exception_ptr first_damage_; ///< Until a marker has been seen: thrown if none ever is.
    std::exception_ptr
        unread_; ///< Of the first segment whose dictionary it lacks. Thrown at the end.
};

} // namespace aifv::detail
