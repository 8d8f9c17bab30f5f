#pragma once

#include "query/time/line_text.hpp"

namespace aifv::detail {

/// A short text in which some digits may change. A bit for each byte says whether it must be the
/// same, or may be any digit.
class text_pattern {
public:
    /// A pattern is shorter than this, and so many bytes are loaded to compare it.
    static constexpr std::ptrdiff_t reach = 64;

    text_pattern() = default;
    /// Matches the bytes from `start` to `end`, but any digits in their loose stretch.
    text_pattern(const line_text& line, cursor start, cursor end, cursor loose_start,
                 cursor loose_end)
        : size_(static_cast<std::uint8_t>(end - start)) {
        line.with_window<reach>(
            start, [&](cursor bytes) { return std::copy_n(bytes, reach, text_.begin()); });
        const std::uint64_t digits = places_within(text_.data(), '0', '9') |
                                     std::uint64_t{places_within(&text_[32], '0', '9')} << 32;
        digits_ = low_bits(digits, static_cast<unsigned>(loose_end - start)) &
                  ~low_bits(digits, static_cast<unsigned>(loose_start - start));
        same_ = low_bits(~digits_, size_);
    }

    [[nodiscard]] AIFV_ALWAYS_INLINE bool fits(cursor at) const {
        const auto misfits = [&](unsigned from) {
            return (unequal_places(&text_[from], at + from) &
                    static_cast<std::uint32_t>(same_ >> from)) |
                   (~places_within(at + from, '0', '9') &
                    static_cast<std::uint32_t>(digits_ >> from));
        };
        return misfits(0) == 0 && (size_ <= 32 || misfits(32) == 0);
    }
    [[nodiscard]] std::size_t size() const { return size_; }
    [[nodiscard]] std::uint8_t front() const { return text_[0]; }

private:
    std::array<std::uint8_t, reach> text_{};
    std::uint64_t same_ = 0;
    std::uint64_t digits_ = 0;
    std::uint8_t size_ = 0;
};

} // namespace aifv::detail
