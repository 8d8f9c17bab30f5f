#pragma once

// Compressed data that can be read at any offset, such as a file.

#include <aifv/detail/requirements.hpp>
#ifdef AIFV_HAS_CXX20

#include <aifv/codec.hpp>

namespace aifv {

struct random_access_input {
    std::uint64_t size = 0;
    /// Fills all of `out` from `offset`, or throws.
    std::function<void(std::uint64_t offset, std::span<std::byte> out)> read;
};

/// From `start` up to, but without, `end`, in the original data.
struct byte_range {
    std::uint64_t start = 0;
    std::uint64_t end = std::numeric_limits<std::uint64_t>::max();
};

/// Reads parts of the original data, decoding only the segments that hold them. Where damage hides
/// the layout, or with params::recover, it decodes from the start instead. It uses one thread,
/// and ignores params::match; range_source does neither.
class AIFV_API archive {
public:
    explicit archive(random_access_input input, const params& settings = {});
    archive(archive&&) noexcept;
    archive& operator=(archive&&) noexcept;
    ~archive();

    /// The size of the original data. Throws aifv::error if the last stream has no end.
    std::uint64_t size();

    /// Reads at `offset`, and returns zero only at the end of the data or for an empty `out`.
    /// Reading on from the last read costs nothing extra. Throws aifv::error.
    std::size_t read(std::uint64_t offset, std::span<std::byte> out);

    /// The k-th of n near-equal shares, counted from 1 and cut after line feeds. Joined, the shares
    /// are the whole. Throws std::invalid_argument unless 1 <= k <= n.
    byte_range share(std::uint32_t k, std::uint32_t n);

private:
    struct state;
    std::unique_ptr<state> state_;
};

/// How to make data that a crash has cut short end properly: keep its start, then append `ending`.
struct mend_plan {
    std::uint64_t keep = 0;
    std::vector<std::byte> ending;
    /// Whether the part to drop is more than a crash leaves: one torn block, and zeros.
    bool drops_damage = false;
};

/// Looks only at the first bytes and the last segment. Throws aifv::error if the data is not ours,
/// or of a later version.
AIFV_API mend_plan plan_mend(const random_access_input& input);
/// The same, for data that may have been written with a dictionary.
AIFV_API mend_plan plan_mend(const random_access_input& input, const dictionary& given);

} // namespace aifv

#endif
