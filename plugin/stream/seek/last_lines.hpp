#pragma once

// Finding the last lines of a text that comes in parts, such as segments and files, from the last
// part back.

#include "stream/seek/text_reader.hpp"

namespace aifv::detail {

class last_lines_finder {
public:
    explicit last_lines_finder(std::uint64_t count) : lacking_(count) {}

    /// Whether the parts so far hold the start of the lines.
    [[nodiscard]] bool is_done() const { return is_done_; }

    /// Takes the part before the last one given. Returns where its wanted text starts.
    std::uint64_t take_text(byte_view text);
    slice take_plain(const random_access_input& input);
    /// Decodes no more segments than it must. Damage is left for whoever reads the lines to report.
    slice take_streams(const random_access_input& input, const params& settings);

private:
    /// The size of a part, and the last of the places just past its line feeds.
    struct line_ends {
        std::uint64_t size = 0;
        std::deque<std::uint64_t> last;
    };

    void add(line_ends& ends, byte_view text) const;
    std::uint64_t take(line_ends ends);

    std::uint64_t lacking_; ///< The starts of lines that are still to be found.
    bool has_text_ = false;
    bool is_done_ = false;
};

} // namespace aifv::detail
