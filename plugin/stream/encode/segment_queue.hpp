#pragma once

#include "stream/encode/block_queue.hpp"
#include "stream/encode/segment_writer.hpp"
#include "support/shelf.hpp"

namespace aifv::detail {

/// Groups blocks into segments, codes them, on other threads if asked, and writes them in order
/// with their markers.
class segment_queue {
public:
    /// Takes settled parameters.
    explicit segment_queue(params settings);

    /// After a flushed block, everything so far is in `out`. `donor` is as for block_queue::add.
    void add(byte_buffer& out, block_input block, input_buffer* donor);

    /// What the open segment can still take.
    [[nodiscard]] std::size_t room() const {
        return settings_.segment_size - (open_.empty() ? 0 : open_.front().size);
    }

    /// Ends the stream, whose last block was flushed. The next block starts another.
    void finish(byte_buffer& out);

    /// As thread_pool has it. No other call may then be made, not even the destructor.
    [[nodiscard]] bool has_lost_threads() const { return blocks_.has_lost_threads(); }

    /// Abandons the stream, and keeps its memory.
    void reset();

private:
    struct segment final : block_queue::job {
        explicit segment(segment_queue& owner) : queue(owner) {}

        void code_into(byte_buffer& out, block_input block);
        void code(block_input block) override { code_into(coded, block); }
        void end() override { encoder.reset(); }

        segment_queue& queue;
        std::uint64_t offset = 0;
        std::size_t size = 0;
        bool has_marker = false;
        bool starts_afresh = false;
        bool is_on_thread =
            false; ///< A thread is coding it, so not all of it is in the output yet.
        shelf<segment_writer>::loan encoder; ///< Borrowed while it has blocks to code.
        check_chain checks;
        byte_buffer coded;
    };

    bool add_message(byte_buffer& out, byte_view data);
    void add_to_open(byte_buffer& out, block_input block, input_buffer* donor);
    void end_open_segment(byte_buffer& out);
    void open_segment(byte_buffer& out);
    void write_oldest(byte_buffer& out);
    void write_coded(byte_buffer& out, segment& from);
    void write_next_marker(byte_buffer& out, marker_role role, bool starts_afresh = false);

    params settings_;
    shelf<segment_writer> encoders_;
    shelf<segment_writer>::loan message_writer_;
    // Segments move between these lists, and keep their buffers.
    std::list<segment> open_;
    std::list<segment> closed_;
    std::list<segment> spare_;
    std::uint64_t offset_ = 0;
    std::uint64_t position_ = 0;
    bool is_in_mid_line_ = false; ///< The last block was flushed, and did not end a line.
    bool is_message_ = false;     ///< The stream is one short block, which needs no end marker.
    check_chain written_;         ///< The checks of the last segment that is in the output.
    block_queue blocks_;          ///< Last, so that it stops before the segments go.
};

} // namespace aifv::detail
