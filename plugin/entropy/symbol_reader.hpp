#pragma once

#include "entropy/buckets.hpp"
#include "entropy/contexts.hpp"
#include "entropy/symbol_tally.hpp"
#include "entropy/tables.hpp"

#include <optional>

namespace aifv::detail {

struct context_pair {
    unsigned context = 0;
    tree_pair pair;
};

/// The decoder's standing codes.
class code_book {
public:
    struct code {
        const table_entry* table = nullptr;
        std::uint16_t mask = 0;
        std::uint16_t escape = 0; ///< The size of the alphabet.
        std::uint16_t short_escapes = 0;
        std::uint16_t context = 0;
    };

    code_book() = default;
    code_book(const code_book& other) { *this = other; }
    code_book& operator=(const code_book& other);
    ~code_book() = default;

    /// Goes back to the pairs of `origin`, or to none if that is null, and keeps its memory.
    void reset(const context_layout& layout, const code_book* origin);

    /// Reads a list of pairs, for contexts that `belong` there, and returns how many there were.
    /// They are also added to `copies`, unless that is null.
    unsigned read_pairs(bit_reader& in, bool (*belongs)(unsigned context),
                        std::vector<context_pair>* copies = nullptr);

    [[nodiscard]] const code* codes() const { return codes_.data(); }

private:
    std::array<code, max_contexts> codes_{};
    std::array<std::vector<table_entry>, max_contexts> tables_;
    std::vector<unsigned> with_pairs_; ///< Contexts.
    tree_pair pair_;
    // What the last reset was given:
    std::optional<format_version> version_;
    const code_book* origin_ = nullptr;
};

/// Reads one block's symbols and raw fields from a single lane. It is small, so that a model can
/// keep a copy in registers.
class symbol_reader {
public:
    /// `tally` may be null.
    symbol_reader(bit_reader bits, const code_book& book, unsigned tree, symbol_tally* tally)
        : bits_(bits), codes_(book.codes()), tree_(tree), tally_(tally) {}

    AIFV_ALWAYS_INLINE unsigned take(unsigned context) { return take(codes_[context]); }
    AIFV_ALWAYS_INLINE unsigned take(unsigned optional, unsigned shared) {
        return take(codes_[codes_[optional].table != nullptr ? optional : shared]);
    }
    AIFV_ALWAYS_INLINE unsigned take(context_choice contexts) {
        const unsigned later =
            codes_[contexts.optional].table != nullptr ? contexts.optional : contexts.shared;
        return take(codes_[codes_[contexts.own].table != nullptr ? contexts.own : later]);
    }
    AIFV_ALWAYS_INLINE std::uint64_t take_raw(unsigned count) {
        if (tally_ != nullptr) [[unlikely]]
            tally_->add_raw(count);
        return bits_.take_raw(count);
    }
    /// The number in a bucket that has been read.
    AIFV_ALWAYS_INLINE std::uint64_t take_number(buckets family, unsigned bucket) {
        return family.base(bucket) + take_raw(family.raw_bits(bucket));
    }

    /// Goes on from where a copy of this reader has got to.
    void resume_after(const symbol_reader& copy) {
        bits_ = copy.bits_;
        tree_ = copy.tree_;
    }
    [[nodiscard]] bool tallies() const { return tally_ != nullptr; }
    /// Lets the compiler drop the tally's code from a fast loop.
    [[nodiscard]] symbol_reader without_tally() const {
        symbol_reader copy = *this;
        copy.tally_ = nullptr;
        return copy;
    }

    /// Returns the tree that the lane ends in, and sets `rest` to what follows it.
    unsigned end_lane(bit_reader& rest) {
        bits_.close_lane(tree_);
        rest = bits_;
        return tree_;
    }

    /// Checks that only padding is left, and returns the tree that the lane ends in.
    unsigned finish_block() {
        bits_.expect_end(tree_);
        return tree_;
    }

private:
    AIFV_ALWAYS_INLINE unsigned take(const code_book::code& code) {
        // NOLINTNEXTLINE(clang-analyzer-core.NullDereference): a shared context always has a table
        const unsigned entry = code.table[(2 * bits_.peek() + tree_) & code.mask];
        bits_.skip(length_of(entry));
        tree_ = next_tree(entry);
        unsigned symbol = content_of(entry);
        if (tally_ != nullptr) [[unlikely]]
            tally_->add_symbol(code.context, symbol, length_of(entry));
        if (symbol >= code.escape) [[unlikely]] {
            require(symbol == code.escape && bits_.take(tree_) == tree_, "\"00\" follows a master");
            unsigned bits = escape_bits(code.escape) - 1;
            symbol = static_cast<unsigned>(bits_.take(bits));
            if (symbol >= code.short_escapes)
                symbol +=
                    static_cast<unsigned>(bits_.take(1)) * ((1U << bits++) - code.short_escapes);
            require(symbol < code.escape, "an escaped symbol is outside its alphabet");
            if (tally_ != nullptr)
                tally_->add_raw(tree_ + bits);
            tree_ = 0;
        }
        return symbol;
    }

    bit_reader bits_;
    const code_book::code* codes_;
    unsigned tree_;
    symbol_tally* tally_;
};

} // namespace aifv::detail
