#include "support/streams.hpp"

#include <xxhash.h>

namespace aifv::test {

std::string pack(std::string_view data, const params& settings) {
    encoder coder(settings);
    std::string packed;
    feed(coder, data, then::finish, packed);
    return packed;
}

std::string pack_pieces(const std::vector<std::string>& pieces, const params& settings) {
    encoder coder(settings);
    std::string packed;
    for (const std::string& piece : pieces)
        feed(coder, piece, then::flush, packed, 512);
    feed(coder, {}, then::finish, packed, 512);
    return packed;
}

std::vector<std::string> lines_of(std::string_view text) {
    std::vector<std::string> lines;
    for (; !text.empty(); text.remove_prefix(lines.back().size()))
        lines.emplace_back(text.substr(0, std::min(text.find('\n'), text.size() - 1) + 1));
    return lines;
}

outcome try_unpack(std::string_view packed, params settings, std::size_t step) {
    outcome result;
    settings.on_gap = [&](const gap& skipped) { result.gaps.push_back(skipped); };
    decoder coder(settings);
    const std::size_t room = step < 4096 || packed.size() < 4096 ? 1000 : 1 << 16;
    try {
        for (; packed.size() > step; packed.remove_prefix(step))
            feed(coder, packed.substr(0, step), then::more, result.data, room);
        feed(coder, packed, then::finish, result.data, room);
    } catch (const error& failure) {
        result.failure = failure;
    }
    return result;
}

std::string unpack(std::string_view packed, const params& settings) {
    decoder coder(settings);
    std::string data;
    feed(coder, packed, then::finish, data);
    return data;
}

dictionary trained_on(std::string_view sample) {
    return dictionary(train(bytes_of(sample)));
}

std::string file_of(const dictionary& known) {
    return {reinterpret_cast<const char*>(known.bytes().data()), known.bytes().size()};
}

std::string with_new_check(std::string file) {
    const std::uint64_t hash = XXH3_64bits(file.data(), file.size() - 4);
    for (std::size_t byte = 0; byte < 4; ++byte)
        file[file.size() - 4 + byte] = static_cast<char>(hash >> 8 * byte);
    return file;
}

std::vector<block_report> blocks_of(std::string_view packed) {
    std::vector<block_report> blocks;
    unpack(packed, {.on_block = [&](const block_report& block) { blocks.push_back(block); }});
    return blocks;
}

random_access_input access_to(std::string_view file) {
    return {file.size(), [file](std::uint64_t offset, std::span<std::byte> out) {
                if (file.copy(reinterpret_cast<char*>(out.data()), out.size(),
                              static_cast<std::size_t>(offset)) != out.size())
                    throw std::out_of_range("a read goes beyond the file");
            }};
}

std::vector<std::size_t> markers_in(std::string_view packed) {
    constexpr std::string_view magic = "\xE1\xE9\xE6\xF6";
    std::vector<std::size_t> starts;
    for (std::size_t at = packed.find(magic); at != std::string_view::npos;
         at = packed.find(magic, at + 1))
        starts.push_back(at);
    return starts;
}

} // namespace aifv::test
