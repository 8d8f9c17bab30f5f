#include "model/log/encode/word_pool.hpp"

#include "model/log/scan/read_id.hpp"

namespace aifv::detail {
namespace {

using scan::read_hex;

void put_phrase(symbol_list& out, lz_encoder& text, byte_view phrase) {
    byte_buffer& history = text.history().text;
    const auto start = static_cast<std::uint32_t>(history.size());
    std::ranges::replace_copy(phrase, history.extend(phrase.size()), end_mark, one_in_phrase);
    history.push_back(end_mark);
    text.encode(out, start, text_kind::skeleton);
}

void put_word(symbol_list& out, word_form form, byte_view word) {
    const auto size = static_cast<unsigned>(word.size());
    if (form == word_form::text) {
        for (const std::uint8_t byte : word)
            out.put(only(context::word_text), byte);
    } else if (form >= word_form::lower_uuid) {
        out.put_raw(read_hex(word.data(), 8), 32);
        for (const std::size_t group : {9U, 19U})
            out.put_raw(
                read_hex(word.data() + group, 4) << 16 | read_hex(word.data() + group + 5, 4), 32);
        out.put_raw(read_hex(word.data() + 28, 8), 32);
    } else {
        for (unsigned done = 0; done < size; done += 8) {
            const unsigned count = std::min(size - done, 8U);
            out.put_raw(read_hex(word.data() + done, count), 4 * count);
        }
    }
}

} // namespace

void word_pool::clear() {
    text_.clear();
    numbers_.clear();
    unsent_.clear();
}

void word_pool::adopt(byte_view text, std::span<const value> words) {
    text_.append(text);
    for (const value word : words)
        numbers_[text_hash(text_.data() + word_offset(word), word_size(word))] =
            static_cast<std::uint32_t>(word);
    numbers_.settle();
}

void word_pool::return_to(const word_pool& origin) {
    text_.set_size(origin.text_.size());
    numbers_.return_to(origin.numbers_);
    unsent_.clear();
}

value word_pool::add(const token& variable) {
    const value added = word_value(text_.size(), variable.size);
    numbers_[text_hash(variable.text, variable.size)] = static_cast<std::uint32_t>(added);
    text_.append({variable.text, variable.size});
    unsent_.push_back({static_cast<std::uint8_t>(variable.size),
                       variable.is_word ? variable.form : word_form::text});
    return added;
}

word_pool::counts word_pool::send(symbol_list& vocabulary, lz_encoder& text) {
    counts sent{static_cast<std::uint32_t>(unsent_.size())};
    std::size_t start = text_.size();
    for (const unsent_word word : unsent_.view())
        start -= word.size;
    for (const auto [size, form] : unsent_.view()) {
        const byte_view word = text_.view().subspan(std::exchange(start, start + size), size);
        vocabulary.put(only(context::word_form), word_symbol(form, size));
        if (form == word_form::phrase)
            put_phrase(vocabulary, text, word);
        else
            put_word(vocabulary, form, word);
        sent.phrases += form == word_form::phrase ? 1 : 0;
    }
    unsent_.clear();
    return sent;
}

} // namespace aifv::detail
