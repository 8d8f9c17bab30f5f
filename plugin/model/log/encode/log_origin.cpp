// Makes a log_encoder that can go on where a decoder has got to with a dictionary.
//
// The encoder's own notes are not in a dictionary, so that a later release may keep others. They
// are worked out here from what the format defines. A wrong guess costs size, but no data.

#include "model/log/encode/log_encoder.hpp"

namespace aifv::detail {
namespace {

/// Whether no id could be this word.
bool is_plainly_phrase(byte_view word) {
    const auto has_class = [](unsigned wanted) {
        return [wanted](const std::uint8_t& byte) { return scan::is(&byte, wanted); };
    };
    return word.size() > max_word_size || std::ranges::none_of(word, has_class(scan::digit)) ||
           !std::ranges::all_of(word, has_class(scan::alphanumeric | scan::joiner));
}

/// Calls visit(slot, quote) for each slot that fills a pair of quotes.
template <class Visit>
void for_each_quoted(skeleton_catalogue& catalogue, byte_view history, Visit visit) {
    byte_buffer padded; // the name of a field is sought before its quote
    for (const skeleton& form : std::span(catalogue.skeletons).subspan(1)) {
        padded.clear();
        std::memset(padded.extend(tokeniser::margin), 0, tokeniser::margin);
        padded.append(history.subspan(form.text, form.size));
        scan::cursor mark = padded.data() + tokeniser::margin - 1;
        for (slot& at : std::span(catalogue.slots).subspan(form.first_slot, form.slots)) {
            mark += at.literals + 1;
            if (mark[-1] == '"' && mark[1] == '"')
                visit(at, mark - 1);
        }
    }
}

} // namespace

void log_encoder::find_phrases(const decoded& known) {
    const auto holds_word = [](const slot& at) { return shape_index_of(at.last) == word_shape; };
    for_each_quoted(state_.catalogue, known.history, [&](const slot& at, scan::cursor quote) {
        if (holds_word(at) &&
            is_plainly_phrase(known.words_text.subspan(word_offset(at.last), word_size(at.last))))
            first_phrases_.add(quote);
    });
    for_each_quoted(state_.catalogue, known.history, [&](slot& at, scan::cursor quote) {
        at.has_phrases = holds_word(at) && first_phrases_.opened_by(quote);
    });
}

std::size_t log_encoder::recalled_text(const log_encoder& origin) const {
    const large_vector<skeleton>& known = origin.state_.catalogue.skeletons;
    std::size_t size = 0;
    for (const skeleton_id id : state_.catalogue.used())
        if (id < known.size() && state_.catalogue.skeletons[id].text == known[id].text)
            size += known[id].size;
    return size;
}

void log_encoder::adopt(const decoded& known, cut first) {
    state_ = known.state;
    first_cut_ = first;
    find_phrases(known);
    skeletons_.adopt(state_.catalogue, known.history);
    values_.adopt(state_, known.words_text, known.words);
    pieces_.resize(1);
    for (const skeleton& form : std::span(state_.catalogue.skeletons).subspan(1)) {
        const bool ends_line = known.history[form.text + form.size - 2] == '\n';
        pieces_.push_back({.made_by = first,
                           .is_whole = ends_line || first != cut::lines,
                           .ends_line = ends_line});
    }
}

} // namespace aifv::detail
