#include "support/searches.hpp"

#include <algorithm>

namespace aifv::test {

std::string grep(std::string_view data, const std::vector<std::string>& texts, bool ignores_case) {
    const auto folded = [&](std::string text) {
        for (char& byte : text)
            byte = ignores_case && byte >= 'A' && byte <= 'Z' ? static_cast<char>(byte + 32) : byte;
        return text;
    };
    std::vector<std::string> split;
    for (const std::string& text : texts)
        for (const std::string& line : lines_of(folded(text) + '\n'))
            split.push_back(line.substr(0, line.size() - 1));
    std::string found;
    for (const std::string& line : lines_of(data))
        if (std::any_of(split.begin(), split.end(), [seen = folded(line)](const std::string& text) {
                return seen.find(text) != std::string::npos;
            }))
            found += line.ends_with('\n') ? line : line + '\n';
    return found;
}

std::vector<std::string> texts_to_find(std::string_view data, random_source& random) {
    std::vector<std::string> texts(random.below(4) != 0 ? 1 : 1 + random.skewed(40));
    for (std::string& text : texts) {
        const std::size_t size = 1 + random.skewed(random.below(8) == 0 ? 400 : 40);
        text = data.substr(random.below(data.size() + 1), size);
        if (random.below(16) != 0)
            text.resize(std::min(text.size(), text.find('\n', 1)));
        if (!text.empty() && random.below(8) == 0)
            text[random.below(text.size())] = "0a: ~"[random.below(5)];
    }
    return texts;
}

std::string pack_at_random(std::string_view data, random_source& random, const dictionary& known) {
    encoder writer(
        {.model = random.below(3) != 0 ? model::log : static_cast<model>(random.below(4)),
         .level = static_cast<int>(1 + random.below(random.below(8) == 0 ? 9 : 6)),
         .block_size = random.below(2) * (30 + random.below(3000)),
         .segment_size = 200 + random.skewed(20'000),
         .dictionary = known});
    const bool ends_streams = random.below(4) == 0;
    const bool flushes = random.below(3) == 0;
    const bool in_lines = random.below(2) == 0;
    std::string packed;
    while (!data.empty()) {
        const std::size_t least = std::min(data.size() - 1, random.skewed(600));
        const std::string_view piece =
            data.substr(0, std::min(in_lines ? data.find('\n', least) : least, data.size()) + 1);
        data.remove_prefix(piece.size());
        const then next = flushes ? then::flush : then::more;
        feed(writer, piece, ends_streams && random.below(10) == 0 ? then::finish : next, packed,
             999);
    }
    feed(writer, {}, then::finish, packed);
    return packed;
}

} // namespace aifv::test
