// An entry is made by decoding its index, symbol after symbol, for as long as the codewords lie
// within it. The difficulty would be the look-ahead, since a master's codeword is also the start of
// longer ones. Filling the unknown bits with zeros settles that. Those longer codewords go on with
// "00", so a master that has not seen a one is passed by, for a codeword that no longer fits.

#include "entropy/read_table.hpp"

namespace aifv::detail {
namespace {

constexpr std::uint32_t group_size = 64;

/// A group of entries in the making. Its loops have no branches and work on numbers of one size, so
/// that compilers use vectors.
template <entry_width Width>
class entry_group {
public:
    /// Decodes the first symbol of each index from `first` on.
    AIFV_ALWAYS_INLINE entry_group(std::span<const table_entry> plain, std::uint32_t first)
        : plain_(plain), first_(first) {
        if (plain.size() >= group_size)
            std::copy_n(&plain[first & mask()], group_size, found_.begin());
        else
            for (std::uint32_t at = 0; at < group_size; ++at)
                found_[at] = plain[at & mask()];
        for (std::uint32_t at = 0; at < group_size; ++at) {
            grades_[at] = grade_of(found_[at]);
            counts_[at] = 1;
            symbols_[0][at] = content_of(found_[at]) & 255;
        }
    }

    /// Symbols that do not fit are stored too, but not counted.
    AIFV_ALWAYS_INLINE void add_symbol(unsigned nth) {
        for (std::uint32_t at = 0; at < group_size; ++at)
            found_[at] =
                (((first_ + at) >> length_of(grades_[at]) & ~1U) | next_tree(grades_[at])) & mask();

        AIFV_UNROLL(16)
        for (std::uint32_t& entry : found_)
            entry = plain_[entry];

        for (std::uint32_t at = 0; at < group_size; ++at) {
            const std::uint32_t longer = (grades_[at] & ~1U) + grade_of(found_[at]);
            const std::uint32_t fits = (longer - 2 * (max_codeword_bits + 1)) >> 31;
            grades_[at] ^= (grades_[at] ^ longer) & (0 - fits);
            counts_[at] += fits;
            symbols_[nth / 4][at] = (nth % 4 == 0 ? 0 : symbols_[nth / 4][at]) |
                                    (content_of(found_[at]) & 255) << 8 * (nth % 4);
        }
    }

    AIFV_ALWAYS_INLINE void write_to(read_table& table) const {
        fields entries;
        for (std::uint32_t at = 0; at < group_size; ++at) {
            const std::uint32_t index = first_ + at;
            const std::uint32_t length = length_of(grades_[at]);
            entries[at] = length | ((index >> length ^ grades_[at]) & 1) << read_table::flip_at;
            if constexpr (Width == entry_width::seven)
                entries[at] |= index << read_table::symbols_at;
            else
                entries[at] |= symbols_[0][at] << read_table::symbols_at |
                               (counts_[at] - 1) << read_table::has_second_at;
        }
        std::memcpy(&table.entries[first_], entries.data(), sizeof entries);
        if constexpr (Width == entry_width::seven)
            for (std::size_t at = 0; at < group_size; ++at)
                table.runs[first_ + at] =
                    symbols_[0][at] | std::uint64_t{symbols_[1][at] | counts_[at] << 24} << 32;
    }

private:
    using fields = std::array<std::uint32_t, group_size>;

    [[nodiscard]] std::uint32_t mask() const {
        return static_cast<std::uint32_t>(plain_.size() - 1);
    }

    std::span<const table_entry> plain_;
    std::uint32_t first_;
    fields found_;
    fields grades_; ///< The length so far, and the next tree.
    fields counts_;
    std::array<fields, 2> symbols_; ///< Four in each.
};

template <entry_width Width>
AIFV_ALWAYS_INLINE void fill(std::span<const table_entry> plain, read_table& table) {
    for (std::uint32_t first = 0; first < read_table::size; first += group_size) {
        entry_group<Width> group(plain, first);
        AIFV_UNROLL(6)
        for (unsigned nth = 1; nth < static_cast<unsigned>(Width); ++nth)
            group.add_symbol(nth);
        group.write_to(table);
    }
}

} // namespace

void make_read_table(std::span<const table_entry> plain, entry_width width, read_table& table) {
    table.width = width;
    run_for_cpu([&] {
        if (width == entry_width::one)
            fill<entry_width::one>(plain, table);
        else if (width == entry_width::two)
            fill<entry_width::two>(plain, table);
        else
            fill<entry_width::seven>(plain, table);
    });
}

} // namespace aifv::detail
