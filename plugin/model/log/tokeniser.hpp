#pragma once

#include "entropy/raw_memory.hpp"
#include "model/log/token.hpp"
#include "model/survey.hpp"

#include <vector>

namespace aifv::detail {

/// Where pieces end. Finer cuts suit lines that combine known words in ever new ways.
enum class cut : std::uint8_t { lines, fields, words };

/// How many pieces `cut::fields` would make of this text, roughly.
std::size_t count_fields(byte_view text);

/// Cuts a block into pieces, usually lines, and each piece into a skeleton and variables.
class tokeniser {
public:
    void start(byte_view block, const block_survey& found);
    void cut_at(cut finest);

    [[nodiscard]] bool done() const { return next_ == end_; }

    /// Writes the next piece's skeleton, with its end_mark, and returns its size. `skeleton` has
    /// room for max_skeleton_size and slack.
    std::size_t next_piece(std::uint8_t* skeleton);
    [[nodiscard]] std::span<const token> tokens() const { return {tokens_.data(), token_count_}; }
    [[nodiscard]] bool at_line_end() const {
        return next_[-1] == line_end_ || next_ == last_clock_;
    }

private:
    std::size_t scan_piece(std::uint8_t* skeleton);
    void mark_stops_until(const std::uint8_t* limit);
    [[nodiscard]] const std::uint8_t* next_stop(const std::uint8_t* from) const;
    void read_variable(const std::uint8_t* digit, const std::uint8_t* earliest, token& found);

    byte_buffer block_;                ///< A copy between blanks, so that scans need no bounds.
    std::vector<std::uint64_t> stops_; ///< A bit for each digit and each possible end of a piece.
    std::size_t marked_words_ = 0;
    cut cut_ = cut::lines;
    std::vector<token> tokens_;
    std::size_t token_count_ = 0;
    const std::uint8_t* begin_ = nullptr;
    const std::uint8_t* next_ = nullptr;
    const std::uint8_t* end_ = nullptr;
    const std::uint8_t* plain_until_ = nullptr; ///< The end of a word already found to be no id.
    const std::uint8_t* last_clock_ = nullptr;
    std::uint8_t line_end_ = '\n';
    bool clocks_end_lines_ = false;
};

} // namespace aifv::detail
