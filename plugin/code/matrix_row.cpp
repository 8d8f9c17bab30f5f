// The dynamic program's inner loop. A vector adds up and tests several entries at once, and since
// most fail, most vectors end with one branch.

#include "code/matrix_row.hpp"

#include "support/vectors.hpp"

namespace aifv::detail::AIFV_VARIANT {

HWY_ATTR std::size_t filter_row(const matrix_row& row, cost limit, std::uint16_t* columns) {
    const hn::CappedTag<cost, 8> tag;
    const auto too_much = hn::Set(tag, limit - row.after_masters + 1);
    std::size_t count = 0;
    for (std::size_t at = 0; at < row.size; at += hn::Lanes(tag)) {
        const auto sums =
            hn::Add(hn::Add(hn::LoadU(tag, row.minima + at), hn::LoadU(tag, row.after_leaves + at)),
                    hn::LoadU(tag, row.to_go + at));
        std::uint64_t bits = bits_of(tag, hn::Lt(sums, too_much));
        for (std::size_t column = at; bits != 0 && column < row.size; ++column, bits >>= 1) {
            columns[count] = static_cast<std::uint16_t>(column);
            count += bits & 1;
        }
    }
    return count;
}

} // namespace aifv::detail::AIFV_VARIANT
