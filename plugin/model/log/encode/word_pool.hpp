#pragma once

#include "model/log/hashing.hpp"
#include "model/log/scan/token.hpp"
#include "model/lz/lz_encoder.hpp"

namespace aifv::detail {

/// The encoder's side of a segment's words: it finds them again, and sends the new ones.
class word_pool {
public:
    /// Keeps its memory.
    void clear();
    /// Makes it an origin with these words, whose text is `text`.
    void adopt(byte_view text, std::span<const value> words);
    void return_to(const word_pool& origin);
    [[nodiscard]] std::size_t size() const { return text_.size(); }

    /// Whether `known` is a word with this text.
    [[nodiscard]] AIFV_ALWAYS_INLINE bool spells(value known, const token& variable) const {
        return shape_index_of(known) == word_shape && word_size(known) == variable.size &&
               common_length(text_.data() + word_offset(known), variable.text, variable.size) ==
                   variable.size;
    }
    /// A word that is not there gets the value that it will have once added.
    [[nodiscard]] AIFV_ALWAYS_INLINE value find(const token& variable) {
        const value known =
            make_value(word_shape, numbers_[text_hash(variable.text, variable.size)]);
        return spells(known, variable) ? known : word_value(text_.size(), variable.size);
    }
    value add(const token& variable);

    struct counts {
        std::uint32_t words = 0;
        std::uint32_t phrases = 0; ///< Among them.
    };
    /// Writes the words that are new since the last call.
    counts send(symbol_list& vocabulary, lz_encoder& text);

private:
    struct unsent_word {
        std::uint8_t size;
        word_form form;
    };

    byte_buffer text_;
    tracked_table<std::uint32_t, 14> numbers_; ///< Of their values, by their text.
    raw_buffer<unsent_word> unsent_;
};

} // namespace aifv::detail
