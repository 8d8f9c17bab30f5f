#pragma once

// Finds a few texts at the speed of memory: vector code looks for the two bytes of each that are
// rarest in a sample of the data, and only their places are compared. For many texts, or where
// those comparisons keep failing, an automaton takes over, which bounds the time.

#include "stream/search/text_automaton.hpp"

#include <optional>

namespace aifv::detail {

/// As grep takes them: a line feed separates texts. The result is sorted, and has each once.
std::vector<std::string> split_texts(const std::vector<std::string>& given);

class text_finder {
public:
    /// Takes split texts, which hold no line feed.
    explicit text_finder(std::vector<std::string> texts);

    /// The data must stay in place while it is searched.
    void start(byte_view data);

    /// A place inside the first match from `from` on, or the size of the data. `from` must not fall
    /// from call to call.
    std::size_t find(std::size_t from);

private:
    struct probe {
        std::size_t first = 0; ///< The places in the text of its two bytes.
        std::size_t second = 0;
        std::optional<std::size_t> next_match;
    };

    void choose_probes();
    /// Nothing if too many comparisons have failed.
    std::optional<std::size_t> find_one(std::string_view text, const probe& by, std::size_t from);

    std::vector<std::string> texts_;
    std::vector<probe> probes_;
    std::optional<text_automaton> automaton_;
    byte_view data_;
    std::size_t sample_size_ = 0;
    std::size_t allowance_ = 0; ///< What failed comparisons may still cost. Zero for the automaton.
};

} // namespace aifv::detail
