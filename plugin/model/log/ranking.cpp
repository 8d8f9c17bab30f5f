#include "model/log/ranking.hpp"

namespace aifv::detail {

void ranking::squeeze() {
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
