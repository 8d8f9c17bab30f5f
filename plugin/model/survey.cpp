#include "model/survey.hpp"

#include <array>

namespace aifv::detail {
namespace {

constexpr std::size_t window_size = 512;
constexpr std::size_t windows = 8;

struct sample_counts {
    std::size_t bytes = 0;
    std::size_t numbers = 0;
    std::array<std::uint32_t, 32> controls{};

    void add(byte_view window) {
        bytes += window.size();
        bool in_number = false;
        for (const std::uint8_t byte : window) {
            const bool is_digit = byte >= '0' && byte <= '9';
            numbers += is_digit && !in_number ? 1 : 0;
            in_number = is_digit;
            if (byte < ' ')
                ++controls[byte];
        }
    }
};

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
    if (sample.controls['\n'] == 0 && std::memchr(block.data(), '\n', block.size()) == nullptr)
        for (const std::uint8_t other : std::array<std::uint8_t, 3>{'\r', 0x1E, 0})
            if (found.line_end == '\n' && sample.controls[other] != 0)
                found.line_end = other;

    const std::size_t lines = sample.controls[found.line_end];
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
