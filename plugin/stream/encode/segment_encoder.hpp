#pragma once

#include "model/block_encoder.hpp"
#include "model/repeat_encoder.hpp"
#include "query/summary.hpp"
#include "stream/format/check_chain.hpp"

namespace aifv::detail {

/// Frames blocks and chains their checks.
class block_framer {
public:
    explicit block_framer(const marker& opening) : checks_(opening) {}

    void write(byte_buffer& out, block_kind kind, byte_view data, byte_view payload, bool flushed);

    [[nodiscard]] const check_chain& checks() const { return checks_; }

private:
    check_chain checks_;
    block_kind last_kind_ = block_kind::log;
};

struct block_input {
    /// Data that has this much memory on either side need not be copied again.
    static constexpr std::size_t margin = tokeniser::margin;

    byte_view data;
    byte_view memory; ///< All that may be read, the data included.
    bool flushed = false;
    bool ends_stream = false;
};

/// Writes the blocks of one segment after another, without markers. No segment depends on another.
class segment_encoder {
public:
    /// Starts from `origin`, unless that is null, and keeps its memory.
    void start(const params& settings, const marker& opening, const origin* origin);

    /// Appends the data as one block or a few. No data at all ends the segment.
    void add(byte_buffer& out, block_input input);

    [[nodiscard]] const check_chain& checks() const { return framer_.checks(); }
    /// As block_encoder::doubts_origin().
    [[nodiscard]] bool doubts_origin() { return blocks_.doubts_origin(); }

private:
    [[nodiscard]] bool is_worth_summary() const;
    void summarise(byte_view data);
    void add_summary(byte_buffer& out);
    void add_modelled(byte_buffer& out, block_input input, bool precedes_long_repeat);
    void write(byte_buffer& out, block_kind kind, byte_view data, bool flushed);

    repeat_encoder repeats_;
    model_chooser chooser_;
    block_encoder blocks_;
    block_framer framer_{{}};
    byte_buffer payload_;
    summariser summary_;
    bool is_summarised_ = false;
    bool puts_off_ = false;                 ///< Whether summary_ has seen nothing yet.
    std::vector<std::size_t> put_off_ends_; ///< Of the blocks that it is still to see.
    std::size_t long_size_ = 0;             ///< A segment of this much data is worth a summary.
    std::size_t size_ = 0;
    std::size_t coded_size_ = 0;
    std::size_t flushes_ = 0;
};

} // namespace aifv::detail
