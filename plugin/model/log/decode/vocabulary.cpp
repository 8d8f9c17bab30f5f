#include "model/log/decode/vocabulary.hpp"

#include "model/log/decode/render.hpp"
#include "model/lz/lz_decoder.hpp"

namespace aifv::detail {

void vocabulary::read(symbol_reader& in, lz_history& history, std::uint32_t skeletons,
                      std::uint32_t words, std::size_t room) {
    read_none();
    // Each is used in this block, and gives it at least as many bytes, less the end mark. A
    // phrase is in both the history and the pool.
    const std::size_t start = history.text.size() + words_.size();
    const auto check_size = [&] {
        require(history.text.size() + words_.size() - start <= 3 * room,
                "a vocabulary is larger than its block");
    };
    require(skeletons <= room && words <= room, "a vocabulary is larger than its block");
    for (; skeletons > 0; --skeletons, check_size())
        in = read_skeleton(in, history, format_version::usual);
    for (; words > 0; --words, check_size())
        in = read_word(in, history);
}

symbol_reader vocabulary::read_skeleton(symbol_reader in, lz_history& history,
                                        format_version version) {
    const auto start = static_cast<std::uint32_t>(history.text.size());
    in = decode_skeleton_text(in, history, version);
    new_skeletons_.push_back({start, static_cast<std::uint32_t>(history.text.size()) - start});
    return in;
}

symbol_reader vocabulary::read_phrase(symbol_reader in, lz_history& history) {
    const std::size_t start = history.text.size();
    in = decode_skeleton_text(in, history, format_version::usual);
    const byte_view text = history.text.view().subspan(start, history.text.size() - start - 1);
    require(text.size() <= max_phrase_size, "a phrase is too long");
    new_words_.push_back(word_value(words_.size(), text.size()));
    std::ranges::replace_copy(text, words_.extend(text.size()), one_in_phrase, end_mark);
    return in;
}

symbol_reader vocabulary::read_word(symbol_reader in, lz_history& history) {
    const unsigned symbol = in.take(context::word_form);
    if (symbol == word_symbol(word_form::phrase, 0))
        return read_phrase(in, history);
    const bool is_uuid = symbol >= word_symbol(word_form::lower_uuid, uuid_size);
    const auto form = static_cast<word_form>(symbol / max_word_size + (is_uuid ? symbol % 2 : 0));
    const unsigned size = is_uuid ? uuid_size : symbol % max_word_size + 1;
    new_words_.push_back(word_value(words_.size(), size));
    std::uint8_t* const text = words_.extend(size);
    const bool upper = form == word_form::upper_hex || form == word_form::upper_uuid;
    const auto take_digits = [&](unsigned count) {
        return spell_hex(static_cast<std::uint32_t>(in.take_raw(4 * count) << (32 - 4 * count)),
                         upper);
    };
    if (form == word_form::text) {
        for (std::uint8_t& byte : std::span(text, size))
            byte = static_cast<std::uint8_t>(in.take(context::word_text));
    } else if (is_uuid) {
        store(text, take_digits(8));
        for (const std::size_t dash : {8U, 18U}) { // each is followed by four digits, twice
            const std::uint64_t digits = take_digits(8);
            store(text + dash, digits << 8 | '-');
            store(text + dash + 5, digits >> 32 << 8 | '-');
        }
        store(text + 28, take_digits(8));
    } else {
        for (unsigned done = 0; done < size; done += 8)
            store(text + done, take_digits(std::min(size - done, 8U)));
    }
    return in;
}

} // namespace aifv::detail
