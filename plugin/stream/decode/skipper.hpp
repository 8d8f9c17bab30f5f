#pragma once

// Stands before a decoder, and keeps from it the segments that hold nothing wanted.
//
// It holds a segment's compressed bytes until the closing marker has come and has vouched for them.
// The segment can then be skipped if its summary or its vocabulary rules it out, and if no later
// one needs it for the lines before a match or the start of a record. So such segments wait, for as
// long as that is open. Whatever looks wrong is passed on to the decoder, which names the fault.
//
// A segment goes through three queues: `closed_` while a thread reads its vocabulary, `waiting_`
// while a later one may need it, and `decided_` until the decoder takes it.

#include "stream/decode/text_decoder.hpp"
#include "stream/decode/text_prefilter.hpp"

#include <deque>

namespace aifv::detail {

struct skip_rules {
    text_prefilter* texts = nullptr;
    /// How much of a segment's data may hold the start of a record of the wanted times. Nothing if
    /// its summary cannot tell.
    std::function<std::optional<std::uint64_t>(const time_summary&)> times{};
    /// Whether the text that has been read so far ends with a whole line of an unwanted record.
    std::function<bool()> is_outside_times{};
    std::optional<std::uint64_t> context{}; ///< If set, the lines before a match are counted.

    // The input may be a part of a longer text.
    bool starts_line = true;
    bool starts_in_wanted_record = false;
    bool is_first = true;
    bool is_last = true;
};

/// What a decoder is told of its input.
struct input_start {
    std::uint64_t position = 0; ///< Of a marker of any role. At 0 it may be any file.
    /// Whether more of it can be had at once, so that a flushed line need not be hurried out.
    bool is_at_hand = false;
    std::optional<skip_rules> skips{};
};

class skipper {
public:
    explicit skipper(const params& settings)
        : dictionary_(settings.dictionary), threads_(settings.threads) {}

    /// Only with skip_rules. It keeps its memory.
    void restart(const input_start& start);

    struct step {
        std::uint64_t position = 0;
        byte_view
            bytes{}; ///< To decode. They may start with the marker that ended the step before.
        bool is_skip = false;
        std::uint64_t lines = 0;    ///< Of a skip, if they are counted.
        std::uint64_t text_end = 0; ///< Where a whole segment ends in the text.
        /// From this place in the text on, decoding may stop at a record that is not wanted.
        std::optional<std::uint64_t> enough{};
        std::shared_ptr<const time_summary> times{}; ///< If they have been of use.
    };
    /// As text_decoder::next. At then::finish it holds nothing back.
    std::optional<step> next(byte_view& in, then ahead);

    /// Whether the input so far ends with a stream's end. Nothing if only the decoder can tell.
    [[nodiscard]] std::optional<bool> is_between_streams() const;

private:
    /// A run of the input, and what is known of it.
    struct segment {
        std::uint64_t start = 0;
        std::uint64_t end = 0; ///< With the closing marker.
        step plan{};
        bool is_wanted = true;
        bool is_in_time = true; ///< It may hold lines of a record of the wanted times.
        bool is_counted = false;
        bool has_records = false;
        bool starts_with_record = false;
    };
    struct closed_segment {
        segment whole;
        bool has_passed = false;         ///< Its blocks have gone on to the decoder.
        std::future<bool> lacks_texts{}; ///< Not valid if that does not matter.
    };
    /// The segment that is arriving.
    struct arrival {
        marker opening;
        std::uint64_t blocks_start = 0;
        std::uint64_t last_block = 0;
        std::uint64_t link = 0;
        bool has_flushed_block = false;
        bool is_passing = false; ///< It cannot be skipped, so its blocks go on as they come.
    };

    [[nodiscard]] byte_view held(std::uint64_t from, std::uint64_t to) const;
    [[nodiscard]] std::uint64_t held_end() const { return held_start_ + held_.size(); }
    [[nodiscard]] bool holds_only_stream_end() const;
    void forget_lost_threads();
    void refill(byte_view& in);

    bool advance(byte_view& in, then ahead);
    bool pause(then ahead);
    void open(const unit& found);
    void close(arrival& last, const unit& found, bool ends_text);
    std::future<bool> judge(segment& found, const arrival& last, thread_pool* threads);
    void decide_oldest();
    bool decide_all();
    void pass_blocks(arrival& open);
    void pass_everything(bool may_have_text);

    void hold(const segment& unwanted);
    [[nodiscard]] std::size_t first_needed(bool needs_record) const;
    void release_waiting(bool needs_lines, bool needs_record);

    dictionary dictionary_;
    skip_rules rules_;
    bool is_at_hand_ = false;
    byte_buffer held_;
    byte_buffer unmasked_;
    std::uint64_t held_start_ = 0; ///< This and the next two are positions in the input.
    std::uint64_t start_ = 0;      ///< Of what is neither waiting nor in a step.
    std::uint64_t cursor_ = 0;     ///< Of the next unit.
    std::uint64_t text_size_ = 0;  ///< Of the whole segments.
    std::uint64_t lines_due_ = 0;  ///< After the last segment that may match.
    std::optional<arrival> arrival_;
    std::deque<closed_segment> closed_;
    std::deque<segment> waiting_;
    std::deque<segment> decided_;
    bool passes_everything_ = false;
    thread_pool threads_;
};

} // namespace aifv::detail
