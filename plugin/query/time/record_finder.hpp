#pragma once

#include "query/time/known_times.hpp"
#include "query/time/line_prefix.hpp"
#include "query/time/line_time.hpp"
#include "support/raw_memory.hpp"

namespace aifv::detail {

/// Goes from one line with a time to the next. Summaries in files depend on what it finds, so any
/// change to that needs a new time_summary::revision.
class record_finder {
public:
    enum class effort : std::uint8_t {
        usual,
        survey, ///< Also looks at indented lines, and for rivals of every time.
    };

    /// The hints must outlive it.
    record_finder(const time_hints& hints, const time_facts& facts, effort how = effort::usual)
        : hints_(&hints), facts_(facts), how_(how) {}

    /// Takes whole lines. Moves `from`, which is the start of one, past the line that it has found.
    /// The result lasts until the next call, and is null at the end.
    const line_time* next(byte_view lines, std::size_t& from);
    /// Quicker, with a list of the lines' ends, which it moves along.
    const line_time* next(byte_view lines, std::size_t& from, const std::uint32_t*& ends);
    /// Where the last line that it has found starts.
    [[nodiscard]] cursor line_start() const { return line_.start; }

    /// From now on it may pass over lines whose time has the same minute as the record that it has
    /// just found. That is many times as quick.
    void pass_over_same_minute();
    void pass_over_nothing() { known_.clear(); }

    [[nodiscard]] const time_facts& facts() const { return facts_; }

private:
    template <class LineEnd>
    const line_time* find(byte_view lines, std::size_t& from, LineEnd end_of_line);
    bool examine(const line_text& whole);

    const time_hints* hints_;
    time_facts facts_;
    effort how_;
    known_times known_;
    known_prefixes prefixes_;
    line_text line_;
    line_time found_;
};

} // namespace aifv::detail
