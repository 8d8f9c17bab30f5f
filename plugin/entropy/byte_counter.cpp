#include "entropy/byte_counter.hpp"

#include <numeric>

namespace aifv::detail {
namespace {

constexpr std::size_t kernel_sample = 256;

/// Nothing if too much is left beside them.
std::optional<heavy_bytes> heavy_bytes_in(byte_counts sample) {
    constexpr std::size_t most_left = kernel_sample / 32;
    heavy_bytes heavy{};
    std::size_t left = kernel_sample;
    for (std::uint32_t& count : sample) // so that a byte that is taken ranks below all others
        ++count;
    for (std::size_t taken = 0; taken < heavy_bytes::count; ++taken) {
        const auto heaviest = std::ranges::max_element(sample);
        const std::size_t count = std::exchange(*heaviest, 0) - 1;
        if (count * (heavy_bytes::count - taken) + most_left < left)
            return std::nullopt;
        heavy.bytes[taken] = static_cast<std::uint8_t>(heaviest - sample.begin());
        left -= count;
    }
    return heavy;
}

} // namespace

byte_counts count_bytes(byte_view bytes) {
    byte_counts counts{};
    AIFV_ACTIVE_VARIANT(count_each)(bytes.data(), bytes.size(), counts.data());
    return counts;
}

byte_counts count_sample(byte_view bytes, std::size_t size) {
    constexpr std::size_t parts = 64;
    byte_counts counts{};
    for (std::size_t part = 0; part < parts; ++part)
        for (const std::uint8_t byte : bytes.subspan(part * (bytes.size() / parts), size / parts))
            ++counts[byte];
    return counts;
}

byte_counts byte_counter::count(byte_view bytes) {
    constexpr std::size_t least_sampled = 8192;
    constexpr std::size_t least_for_couples = 49152; // their table must be summed up
    if (bytes.size() < least_sampled)
        return count_bytes(bytes);
    const byte_counts sample = count_sample(bytes, kernel_sample);
    const bool is_mostly_ascii =
        std::reduce(sample.begin() + couple_counts::ascii, sample.end()) <= kernel_sample / 64;
    const std::optional<heavy_bytes> heavy = heavy_bytes_in(sample);
    if (!heavy && (!is_mostly_ascii || bytes.size() < least_for_couples))
        return count_bytes(bytes);
    byte_counts counts{};
    if (heavy) {
        AIFV_ACTIVE_VARIANT(count_heavy)(bytes.data(), bytes.size(), *heavy, counts.data());
    } else {
        couple_counts& couples = couples_.get();
        AIFV_ACTIVE_VARIANT(count_couples)(bytes.data(), bytes.size(), couples, counts.data());
    }
    return counts;
}

} // namespace aifv::detail
