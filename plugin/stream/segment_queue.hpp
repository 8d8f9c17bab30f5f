#pragma once

#include "stream/pool.hpp"
#include "stream/waiting_data.hpp"
#include "stream/workers.hpp"

namespace aifv::detail {

/// Groups blocks into segments, codes them, on other threads if asked, and writes them in order
/// with their markers.
class segment_queue {
public:
    /// Takes settled parameters.
    explicit segment_queue(params settings)
        : settings_(std::move(settings)), workers_(settings_.threads) {}

    /// After a flushed block, everything so far is in `out`.
    void add(byte_buffer& out, block_input block);

    /// What the open segment can still take.
    [[nodiscard]] std::size_t room() const {
        return settings_.segment_size - (open_.empty() ? 0 : open_.front().size);
    }

    /// Ends the stream, whose last block was flushed. The next block starts another.
    void finish(byte_buffer& out);

    /// Abandons the stream, and keeps its memory.
    void reset();

private:
    struct segment {
        std::uint64_t offset = 0;
        std::size_t size = 0;
        bool has_marker = false;
        pool<segment_encoder>::loan encoder; ///< From its first coded block to its last.
        check_chain checks;
        waiting_data waiting; ///< Blocks that are not coded yet, end to end.
        std::vector<std::size_t> waiting_sizes;
        byte_buffer coded;
        std::future<void> worker;
    };

    void add_to_open(byte_buffer& out, block_input block);
    void code(segment& part, byte_buffer& out, block_input block);
    void code_waiting(segment& part);
    void open_segment(byte_buffer& out);
    void write_oldest(byte_buffer& out);
    void write_coded(byte_buffer& out, segment& from);
    void write_next_marker(byte_buffer& out, marker_role role);

    params settings_;
    pool<segment_encoder> encoders_;
    // Segments move between these lists, and keep their buffers.
    std::list<segment> open_;
    std::list<segment> closed_;
    std::list<segment> spare_;
    std::uint64_t offset_ = 0;
    std::uint64_t position_ = 0;
    bool is_in_mid_line_ = false; ///< After a flush.
    check_chain written_;         ///< Of the last segment that is in the output.
    workers workers_;             ///< Last, so that it stops before the segments go.
};

} // namespace aifv::detail
