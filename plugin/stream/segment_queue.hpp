#pragma once

#include "stream/segment_encoder.hpp"
#include "stream/workers.hpp"

#include <deque>

namespace aifv::detail {

/// Groups blocks into segments, codes them, on other threads if asked, and writes them in order
/// with their markers.
class segment_queue {
public:
    /// Takes settled parameters.
    explicit segment_queue(params settings)
        : settings_(std::move(settings)), workers_(settings_.threads) {}

    /// With `flushed`, everything so far is in `out` on return.
    void add(byte_buffer& out, byte_view block, bool flushed);

    /// Ends the stream, whose last block was flushed. The next block starts another.
    void finish(byte_buffer& out);

private:
    struct segment {
        std::uint64_t offset = 0;
        std::size_t size = 0;
        bool has_marker = false;
        std::unique_ptr<segment_encoder> encoder;
        byte_buffer waiting; ///< Blocks that are not coded yet, end to end.
        std::vector<std::size_t> waiting_sizes;
        byte_buffer coded;
        std::future<void> worker;

        void code_waiting();
    };

    void open_segment(byte_buffer& out);
    void write_oldest(byte_buffer& out);
    void write_coded(byte_buffer& out, segment& from);
    void write_next_marker(byte_buffer& out, marker_role role, std::uint64_t offset);

    params settings_;
    std::unique_ptr<segment> open_;
    std::unique_ptr<segment> spare_; ///< Its buffers spare the next segment their page faults.
    std::deque<std::unique_ptr<segment>> closed_;
    std::uint64_t offset_ = 0;
    std::uint64_t position_ = 0;
    std::uint32_t link_ = 0;
    workers workers_; ///< Last, so that it stops before the segments go.
};

} // namespace aifv::detail
