#pragma once

// Made-up data for tests and examples. The same seed gives the same bytes everywhere.

#include <cstdint>
#include <filesystem>
#include <span>
#include <string>
#include <vector>

namespace aifv::test {

class random_source {
public:
    explicit random_source(std::uint64_t seed) : state_(seed) {}

    /// SplitMix64, by Steele, Lea and Flood.
    std::uint64_t next() {
        std::uint64_t mixed = state_ += 0x9E3779B97F4A7C15;
        mixed = (mixed ^ mixed >> 30) * 0xBF58476D1CE4E5B9;
        mixed = (mixed ^ mixed >> 27) * 0x94D049BB133111EB;
        return mixed ^ mixed >> 31;
    }
    std::size_t below(std::size_t limit) { return static_cast<std::size_t>(next() % limit); }
    /// Low numbers more often.
    std::size_t skewed(std::size_t limit) { return below(1 + below(limit)); }

private:
    std::uint64_t state_;
};

/// Bytes that are drawn each on its own, by odds that are random too: from a few values to all,
/// from even to very skewed, and at times different in each lane. Two values at least.
std::string drawn_bytes(std::size_t size, random_source& random);

/// Lines of 500 digits from 0 to 2, each line with its own odds, as genotypes are.
std::string digit_matrix(std::size_t lines);

enum class log_style : std::uint8_t { syslog, access, json, logfmt, csv, tsv, stack_traces, ci };
inline constexpr int log_styles = 8;

std::string sample_log(log_style style, std::size_t lines, std::uint64_t seed = 1);
inline std::string sample_log(std::size_t lines) {
    return sample_log(log_style::syslog, lines);
}

std::string random_bytes(std::size_t size, std::uint64_t seed = 1);

inline void flip_a_bit(std::string& data, random_source& random) {
    char& byte = data[random.below(data.size())];
    byte = static_cast<char>(byte ^ 1 << random.below(8));
}

/// Independent letters from 'a' on, with these weights.
std::string weighted_letters(std::size_t size, const std::vector<unsigned>& weights,
                             std::uint64_t seed = 1);

/// All 256 values, with frequencies that keep changing.
std::string drifting_bytes(std::size_t size, std::uint64_t seed = 1);

/// Lines with every way of writing a number that the log model knows, and near misses.
std::string awkward_numbers(std::size_t lines, std::uint64_t seed = 1);

/// A few lines that recur with small changes to their numbers, some of which change a shape.
std::string drifting_numbers(std::size_t lines, std::uint64_t seed = 1);

/// How the second number in a line follows from what came before.
enum class relation : std::uint8_t {
    none,
    near,
    scaled_up,
    scaled_down,
    same_step,
    total,
    by_key,
    by_piece,
    multiple,
    steady
};
inline constexpr int relations = 10;

/// Lines with a random number, and one of about 30 bits that has this relation to it.
std::string related_numbers(relation how, std::size_t lines);

/// An access log in which each visitor keeps an agent, and each of many pages its size.
std::string visits(std::size_t lines, std::uint64_t seed = 1);

/// JSON lines with objects inside objects. Shuffling changes only the order of their keys.
enum class key_order : std::uint8_t { fixed, shuffled };
std::string json_objects(key_order order, std::size_t lines, std::uint64_t seed = 1);

/// Lines that share no skeleton.
std::string distinct_lines(std::size_t lines);

/// Little-endian, with a byte-order mark.
std::string as_utf16(std::string_view latin1);

inline std::span<const std::byte> bytes_of(std::string_view text) {
    return std::as_bytes(std::span(text));
}
inline std::span<std::byte> room_in(std::string& text) {
    return std::as_writable_bytes(std::span(text));
}

std::string read_file(const std::filesystem::path& path);

} // namespace aifv::test
