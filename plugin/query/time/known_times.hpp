#pragma once

// Most lines have the minute of a line just before them, and one of a few prefixes. They are not
// read, but compared with patterns of both.

#include "query/time/line_time.hpp"
#include "query/time/text_pattern.hpp"
#include "query/time/time_reader.hpp"

#include <vector>

namespace aifv::detail {

/// All that tells how a time fares after some prefix.
struct time_kind {
    time_form form = time_form::date;
    bool has_point = false; ///< Only of a number.
    bool starts_with_four_digits = false;
    bool ends_at_quote = false;

    static time_kind of(const written_time& time) {
        return {time.form,
                time.form == time_form::number && time.text().find('.') != std::string_view::npos,
                time_scanner{time.start}.digits_ahead() >= 4, *time.end == '"'};
    }
    bool operator==(const time_kind&) const = default;
};

/// The last few minutes, as they are spelt. A mixed log needs several.
class known_times {
public:
    /// The time must say where its seconds are.
    void add(const line_text& line, const written_time& time);
    void clear() { size_ = 0; }

    /// The kind of the time that starts here, if it is a known one.
    [[nodiscard]] AIFV_ALWAYS_INLINE std::optional<time_kind> kind_at(const line_text& line,
                                                                      cursor at) const {
        // The last lines of a text are read in full, which spares a copy of them.
        for (std::size_t one = 0; one < size_ && line.limit - at >= text_pattern::reach + 8; ++one)
            if (all_[one].fits(at))
                return all_[one].kind;
        return std::nullopt;
    }

private:
    struct minute {
        text_pattern text; ///< With the byte after the time.
        time_kind kind;
        time_ending ending;
        /// Some of the next eight bytes, and their mask, that are enough to show that it has ended.
        std::uint64_t sequel = 0;
        std::uint64_t sequel_mask = 0;

        [[nodiscard]] AIFV_ALWAYS_INLINE bool fits(cursor at) const {
            const cursor end = at + text.size() - 1;
            return *at == text.front() && text.fits(at) &&
                   ((load<std::uint64_t>(end) & sequel_mask) == sequel || is_sure_end(end, ending));
        }
    };

    std::array<minute, 4> all_{}; ///< The newest first.
    std::size_t size_ = 0;
};

inline constexpr known_times no_known_times;

/// Prefixes after which a time of some kind settles its line, whatever follows.
class known_prefixes {
public:
    void add(const line_text& line, cursor time, time_kind kind, prefix_proof proof);

    [[nodiscard]] AIFV_ALWAYS_INLINE bool has_known_time(const line_text& line,
                                                         const known_times& times) const {
        if (line.limit - line.start < text_pattern::reach)
            return false;
        const prefix& one = has_only_one_ ? first_ : all_[slot_of(line)];
        return one.kind && one.text.fits(line.start) &&
               times.kind_at(line, line.start + one.text.size()) == one.kind;
    }

private:
    struct prefix {
        text_pattern text;
        std::optional<time_kind> kind;
    };
    static constexpr unsigned slot_bits = 7;

    /// By where its first digits are, and by its first letters.
    AIFV_ALWAYS_INLINE static std::size_t slot_of(const line_text& line) {
        const auto letters = [&](unsigned at) {
            const auto bytes = load<std::uint64_t>(line.start + at);
            return bytes & (bytes >> 6 & 0x0101010101010101) * 0xFF;
        };
        const std::uint64_t digits = places_within(line.start, '0', '9') & 0xFFFFFF;
        return static_cast<std::size_t>((letters(0) + 3 * letters(8) + (digits << 20)) *
                                            0x9E3779B97F4A7C15 >>
                                        (64 - slot_bits));
    }

    prefix first_;
    std::vector<prefix> all_;
    bool has_only_one_ = true;
};

} // namespace aifv::detail
