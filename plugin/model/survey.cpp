#include "model/survey.hpp"

#include "model/lz/history.hpp"

namespace aifv::detail {
namespace {

constexpr std::size_t window_size = 512;
constexpr std::size_t windows = 8;

bool is_digit(std::uint8_t byte) {
    return byte >= '0' && byte <= '9';
}

struct sample_counts {
    std::size_t bytes = 0;
    std::size_t numbers = 0;
    std::array<std::uint32_t, 32> controls{};

    void add(byte_view window) {
        bytes += window.size();
        bool in_number = false;
        for (const std::uint8_t byte : window) {
            numbers += is_digit(byte) && !in_number ? 1 : 0;
            in_number = is_digit(byte);
            if (byte < ' ')
                ++controls[byte];
        }
    }
};

/// Whether lines that end in `byte` are on average too long for a skeleton.
bool is_rare(std::uint8_t byte, byte_view block) {
    std::size_t wanted = 1 + block.size() / max_skeleton_size;
    for (; wanted > 0 && !block.empty(); --wanted) {
        const auto* const found =
            static_cast<const std::uint8_t*>(std::memchr(block.data(), byte, block.size()));
        if (found == nullptr)
            break;
        block = block.subspan(static_cast<std::size_t>(found + 1 - block.data()));
    }
    return wanted > 0;
}

bool has_clock(byte_view text) {
    for (std::size_t at = 1; at + 3 < text.size(); ++at)
        if (text[at] == ':' && text[at + 3] == ':' && is_digit(text[at - 1]) &&
            is_digit(text[at + 1]) && is_digit(text[at + 2]))
            return true;
    return false;
}

} // namespace

block_survey survey(byte_view block) {
    sample_counts sample;
    if (block.size() <= windows * window_size)
        sample.add(block);
    else
        for (std::size_t window = 0; window < windows; ++window)
            sample.add(
                block.subspan((block.size() - window_size) * window / (windows - 1), window_size));

    block_survey found;
    found.is_utf16 = 5 * sample.controls[0] >= 2 * sample.bytes;
    if (sample.controls['\n'] == 0 && block.size() >= window_size && is_rare('\n', block))
        for (const std::uint8_t other : std::array<std::uint8_t, 3>{'\r', 0x1E, 0})
            if (found.line_end == '\n' && sample.controls[other] != 0)
                found.line_end = other;

    const std::size_t lines = sample.controls[found.line_end];
    if (lines == 0 && block.size() >= max_skeleton_size && is_rare(found.line_end, block))
        found.records =
            has_clock(block.first(max_skeleton_size)) ? record_end::clock : record_end::unknown;
    for (const std::uint8_t harmless :
         std::array<std::uint8_t, 5>{'\t', '\n', '\r', 0x1B, found.line_end})
        sample.controls[harmless] = 0;
    std::size_t binary = 0;
    for (const std::uint32_t count : sample.controls)
        binary += count;
    found.is_text =
        32 * binary <= sample.bytes && (found.line_end != 0 || 8 * lines <= sample.bytes);
    found.looks_like_log = found.is_text && 100 * sample.numbers >= sample.bytes;
    return found;
}

} // namespace aifv::detail
