#pragma once

#include "entropy/contexts.hpp"
#include "entropy/symbol_tally.hpp"
#include "entropy/tables.hpp"

namespace aifv::detail {

/// The decoder's standing codes.
class code_book {
public:
    struct code {
        const table_entry* table = nullptr;
        std::uint32_t mask = 0;
        std::uint16_t escape = 0; ///< The size of the alphabet.
        std::uint16_t context = 0;
    };

    explicit code_book(const context_layout& layout);
    code_book(const code_book& other) { *this = other; }
    code_book& operator=(const code_book& other);
    ~code_book() = default;

    /// Reads the pairs that open a payload, and returns how many there were.
    unsigned read_pairs(bit_reader& in);

    [[nodiscard]] const code* codes() const { return codes_.data(); }

private:
    std::vector<code> codes_;
    std::vector<std::vector<table_entry>> tables_;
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
    AIFV_ALWAYS_INLINE std::uint64_t take_raw(unsigned count) {
        if (tally_ != nullptr) [[unlikely]]
            tally_->add_raw(count);
        return bits_.take_raw(count);
    }
    /// The number in a bucket that has been read.
    template <class Buckets>
    AIFV_ALWAYS_INLINE std::uint64_t take_number(unsigned bucket) {
        return Buckets::base(bucket) + take_raw(Buckets::raw_bits(bucket));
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

    /// Checks that only padding is left, and returns the tree that the lane ends in.
    unsigned finish_block() {
        bits_.expect_end(tree_);
        return tree_;
    }

private:
    AIFV_ALWAYS_INLINE unsigned take(const code_book::code& code) {
        const unsigned entry = code.table[(2 * bits_.peek() + tree_) & code.mask];
        bits_.skip(length_of(entry));
        tree_ = next_tree(entry);
        unsigned symbol = content_of(entry);
        if (tally_ != nullptr) [[unlikely]]
            tally_->add_symbol(code.context, symbol, length_of(entry));
        if (symbol >= code.escape) [[unlikely]] {
            require(symbol == code.escape && bits_.take(tree_) == tree_, "\"00\" follows a master");
            symbol = static_cast<unsigned>(bits_.take(escape_bits(code.escape)));
            require(symbol < code.escape, "an escaped symbol is outside its alphabet");
            if (tally_ != nullptr)
                tally_->add_raw(tree_ + escape_bits(code.escape));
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
