#pragma once

#include "entropy/bit_io.hpp"
#include "entropy/buckets.hpp"
#include "entropy/contexts.hpp"

#include <vector>

namespace aifv::detail {

/// A symbol and its contexts, packed.
class event {
public:
    event() = default;
    event(context_choice contexts, unsigned symbol)
        : bits_(contexts.own << 24 | contexts.optional << 15 | contexts.shared << 10 | symbol) {}

    [[nodiscard]] unsigned own() const { return no_own_context + (bits_ >> 24); }
    [[nodiscard]] unsigned optional() const { return bits_ >> 15 & (no_own_context - 1); }
    [[nodiscard]] unsigned shared() const { return bits_ >> 10 & (max_shared_contexts - 1); }
    [[nodiscard]] unsigned symbol() const { return bits_ & 1023; }
    [[nodiscard]] std::uint32_t bits() const { return bits_; }

    /// The context that codes it: the first that has a code, or else the shared one.
    template <class HasCode>
    [[nodiscard]] AIFV_ALWAYS_INLINE unsigned coded_in(HasCode has_code) const {
        const unsigned later = has_code(optional()) ? optional() : shared();
        return has_code(own()) ? own() : later;
    }

private:
    std::uint32_t bits_ = 0;
};

/// The symbols and raw fields of one lane, as a model makes them. Their codes are chosen later.
class symbol_list {
public:
    AIFV_ALWAYS_INLINE void put(context_choice contexts, unsigned symbol) {
        events_.push_back({contexts, symbol});
    }
    AIFV_ALWAYS_INLINE void put(context_choice contexts, bucketed coded) {
        put(contexts, coded.symbol);
        put_raw(coded.number, coded.raw_bits);
    }
    AIFV_ALWAYS_INLINE void put_raw(std::uint64_t value, unsigned bits) {
        raw_.push_back_if(bits != 0, {value, bits});
    }

    void append(const symbol_list& other) {
        events_.append(other.events());
        raw_.append(other.raw_fields());
    }

    /// A place for a number that the decoder needs before the encoder knows it.
    struct blank {
        std::size_t symbol_at = 0;
        std::size_t raw_at = 0;
    };
    /// The place holds symbol 0 of a shared context until it is filled.
    blank leave_blank(unsigned context) {
        put(only(context), 0);
        raw_.push_back({0, 0});
        return {events_.size() - 1, raw_.size() - 1};
    }
    void fill(blank place, bucketed coded) {
        event& waiting = events_.data()[place.symbol_at];
        waiting = {only(waiting.shared()), coded.symbol};
        raw_.data()[place.raw_at] = {coded.number, coded.raw_bits};
    }

    [[nodiscard]] std::span<const event> events() const { return events_.view(); }
    [[nodiscard]] std::span<const raw_field> raw_fields() const { return raw_.view(); }
    [[nodiscard]] bool empty() const { return events_.empty(); }
    void clear() {
        events_.clear();
        raw_.clear();
    }

private:
    raw_buffer<event> events_;
    raw_buffer<raw_field> raw_;
};

} // namespace aifv::detail
