#include "stream/settings.hpp"

#include "stream/format/framing.hpp"
#include "support/portability.hpp"

#include <stdexcept>

namespace aifv::detail {
namespace {

constexpr int default_level = -1; ///< As in zlib, and Boost's default_compression.

template <class Number>
void require_range(const char* name, Number given, Number least, Number most) {
    if (given < least || given > most)
        throw std::invalid_argument(std::string(name) + " must be from " + std::to_string(least) +
                                    " to " + std::to_string(most) + ", not " +
                                    std::to_string(given));
}

} // namespace

void validate(const params& given) {
    require_range("the model", static_cast<int>(given.model), 0, static_cast<int>(model::log));
    if (given.level != default_level)
        require_range("the level", given.level, 1, 9);
    require_range<std::size_t>("the block size", given.block_size, 0, max_block_size);
    require_range<std::size_t>("the segment size", given.segment_size, 1, max_segment_size);
    require_range("the number of threads", given.threads, 0U, max_threads);
}

params settled(params given) {
    validate(given);
    if (given.level == default_level)
        given.level = params{}.level;
    if (given.block_size == 0)
        given.block_size = std::size_t{given.model == model::bytes ? 128U : 1024U} << 10;
    if (given.threads == 0)
        given.threads = std::min(usable_cpus(), max_threads);
    if (given.level == 9 && given.long_segments && given.segment_size == max_segment_size)
        given.segment_size = long_segment_size;
    given.block_size = std::min(given.block_size, given.segment_size);
    return given;
}

} // namespace aifv::detail

unsigned aifv::usual_threads() {
    // Level 9 takes most of this. So do a thread's stack and heap of the address space.
    constexpr std::uint64_t memory_for_each = std::uint64_t{512} << 20;
    const unsigned cpus = std::min(detail::usable_cpus(), 4U);
    const std::optional<std::uint64_t> memory = cpus > 1 ? detail::memory_limit({}) : std::nullopt;
    return memory ? static_cast<unsigned>(
                        std::clamp<std::uint64_t>(*memory / memory_for_each, 1, cpus))
                  : cpus;
}
