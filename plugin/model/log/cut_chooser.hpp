#pragma once

#include "model/log/log_state.hpp"
#include "model/log/tokeniser.hpp"

#include <optional>

namespace aifv::detail {

/// Decides how finely to cut lines. Whole lines are best while they repeat. When most are new but
/// made of copies, as when several fields vary on their own, their parts repeat instead.
class cut_chooser {
public:
    explicit cut_chooser(std::optional<cut> fixed)
        : current_(fixed.value_or(cut::lines)), adapts_(!fixed) {}

    [[nodiscard]] cut current() const { return current_; }

    void note_piece(skeleton_id id) { line_ = scramble(line_ >> 13 ^ id); }

    /// Returns whether the choice has changed. `copies` counts all that the text encoder has made.
    bool note_line_end(const lz_history& history, std::uint32_t copies) {
        if (!adapts_)
            return false;
        const auto print = static_cast<std::uint16_t>(line_ >> 32);
        const bool novel = std::exchange(seen_[line_ >> 51], print) != print;
        const std::uint32_t copied = std::min(copies - std::exchange(copies_, copies), 32U);
        line_ = 0;
        novelty_ += (novel ? unit / window : 0) - novelty_ / window;
        copying_ += copied * (unit / window) - copying_ / window;

        const cut before = current_;
        if (current_ != cut::lines && novelty_ < unit / 5)
            current_ = cut::lines;
        else if (current_ == cut::lines && novel && novelty_ > unit / 2 &&
                 std::uint64_t{novelty_} * copying_ / unit > unit * 3 / 5)
            current_ = finer_cut(history);
        return current_ != before;
    }

private:
    static constexpr std::uint32_t unit = 1 << 16;
    static constexpr std::uint32_t window = 256; ///< About how many lines the averages span.

    static cut finer_cut(const lz_history& history) {
        const auto& starts = history.skeleton_starts;
        const std::size_t lines = std::min<std::size_t>(starts.size(), 16);
        const byte_view sample = history.text.view().subspan(starts[starts.size() - lines]);
        return count_fields(sample) >= 2 * lines ? cut::fields : cut::words;
    }

    cut current_;
    bool adapts_;
    std::uint64_t line_ = 0;
    std::array<std::uint16_t, 1 << 13> seen_{};
    std::uint32_t copies_ = 0;
    std::uint32_t novelty_ = 0; ///< The share of lines not seen before, in units.
    std::uint32_t copying_ = 0; ///< Copies a line, in units.
};

} // namespace aifv::detail
