#include "model/log/ranking.hpp"

namespace aifv::detail {
namespace {

/// Counted from the lowest, and from zero.
unsigned nth_set_bit(std::uint64_t word, unsigned nth) {
    static constexpr auto in_byte = [] {
        std::array<std::array<std::uint8_t, 8>, 256> places{};
        for (unsigned byte = 0; byte < places.size(); ++byte)
            for (unsigned bits = byte, count = 0; bits != 0; bits &= bits - 1)
                places[byte][count++] = static_cast<std::uint8_t>(std::countr_zero(bits));
        return places;
    }();
    // Each byte of `totals` has the number of set bits in it and below it. The bytes whose
    // total is at most `nth` are passed over.
    constexpr std::uint64_t ones = 0x0101010101010101;
    std::uint64_t totals = word - (word >> 1 & 0x55 * ones);
    totals = (totals & 0x33 * ones) + (totals >> 2 & 0x33 * ones);
    totals = ((totals + (totals >> 4)) & 0x0F * ones) * ones;
    const auto passed =
        static_cast<unsigned>(std::countr_zero((totals + (127 - nth) * ones) & 0x80 * ones)) - 7;
    return passed + in_byte[word >> passed & 255][nth - (totals << 8 >> passed & 255)];
}

} // namespace

value ranking::promote_far(unsigned rank) {
    auto word = static_cast<unsigned>(places_.size() / 64);
    for (; rank >= counts_[word]; --word)
        rank -= counts_[word];
    const value found = remove(64 * word + nth_set_bit(used_[word], counts_[word] - 1 - rank));
    add(found);
    return found;
}

void ranking::return_to(const ranking& origin) {
    if (intact_ == origin.size_ && places_.size() == intact_)
        return;
    places_.set_size(intact_);
    places_.append(origin.places().subspan(intact_));
    size_ = intact_ = origin.size_;
    limit_ = origin.limit_;
    used_ = origin.used_;
    counts_ = origin.counts_;
}

void ranking::squeeze() {
    intact_ = 0;
    value* const values = places_.data();
    std::size_t kept = 0;
    for (std::size_t word = 0; 64 * word < places_.size(); ++word)
        for (std::uint64_t bits = used_[word]; bits != 0; bits &= bits - 1)
            values[kept++] = values[64 * word + static_cast<std::size_t>(std::countr_zero(bits))];
    size_ = std::min(static_cast<unsigned>(kept), max_rank);
    places_.set_size(kept);
    places_.drop_front(kept - size_);

    used_ = {};
    counts_ = {};
    for (unsigned word = 0; 64 * word < size_; ++word) {
        counts_[word] = static_cast<std::uint8_t>(std::min(size_ - 64 * word, 64U));
        used_[word] = ~std::uint64_t{0} >> (64 - counts_[word]);
    }
    limit_ = std::min(most_places, 3 * size_ + 256);
}

} // namespace aifv::detail
