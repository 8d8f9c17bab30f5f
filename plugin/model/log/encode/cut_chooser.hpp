#pragma once

#include "model/log/scan/tokeniser.hpp"

#include <optional>

namespace aifv::detail {

/// Decides how finely to cut lines. Whole lines are best while they repeat. When most are new but
/// made of many copies, as when several fields vary on their own, their parts repeat instead.
class cut_chooser {
public:
    void reset(std::optional<cut> fixed, cut first) {
        current_ = fixed.value_or(first);
        adapts_ = !fixed;
        line_ = copies_ = copying_ = 0;
        novelty_ = current_ == cut::lines ? 0 : unit / 3;
        seen_.clear();
    }

    [[nodiscard]] cut current() const { return current_; }

    void note_piece(skeleton_id id, bool is_new) {
        line_ = scramble(line_ >> 13 ^ id);
        has_new_piece_ = is_new;
    }

    /// Returns whether the choice has changed. `copies` counts all that the text encoder has made.
    bool note_line_end(const lz_history& history, std::uint32_t copies) {
        if (!adapts_)
            return false;
        // A line that is cut into pieces counts as new if that sequence of pieces is.
        const auto print = static_cast<std::uint16_t>(line_ >> 32);
        const bool novel =
            current_ == cut::lines ? has_new_piece_ : std::exchange(seen_[line_], print) != print;
        const std::uint32_t copied = std::min(copies - std::exchange(copies_, copies), 32U);
        line_ = 0;
        novelty_ += (novel ? unit / window : 0) - novelty_ / window;
        copying_ += copied * (unit / window) - copying_ / window;

        const cut before = current_;
        if (current_ != cut::lines && novelty_ < unit / 5)
            current_ = cut::lines;
        else if (current_ == cut::lines && novel && novelty_ > unit / 2 &&
                 copying_ > many_copies * unit)
            current_ = finer_cut(history);
        return current_ != before;
    }

private:
    static constexpr std::uint32_t many_copies = 5; ///< In a line.
    static constexpr std::uint32_t unit = 1 << 16;
    static constexpr std::uint32_t window = 256; ///< About how many lines the averages span.

    /// Cuts at fields if the last few new lines have at least two each, and otherwise at words.
    static cut finer_cut(const lz_history& history) {
        std::uint32_t lines = 16;
        while (!history.sources.has(end_mark, lines - 1))
            --lines;
        const byte_view sample =
            history.text.view().subspan(history.sources.place(end_mark, lines - 1));
        std::size_t fields = 1;
        for (std::size_t at = 2; at + 2 < sample.size(); ++at)
            fields += scan::starts_field(&sample[at]) ? 1 : 0;
        return fields >= std::size_t{2} * lines ? cut::fields : cut::words;
    }

    cut current_ = cut::lines;
    bool adapts_ = true;
    bool has_new_piece_ = false;
    std::uint64_t line_ = 0;
    tracked_table<std::uint16_t, 13> seen_;
    std::uint32_t copies_ = 0;
    std::uint32_t novelty_ = 0; ///< The share of lines not seen before, in units.
    std::uint32_t copying_ = 0; ///< Copies a line, in units.
};

} // namespace aifv::detail
