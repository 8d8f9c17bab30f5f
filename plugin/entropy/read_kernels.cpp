// A look-up takes about eight cycles to give the next index, so all eight lanes go side by side,
// and then the limit is how many instructions the CPU can start. A step is therefore cut down to
// five: mask, load, shift, flip and store. It leaves no register for a place in the output, which
// would differ from lane to lane. So it stores its whole entry, at a place that is known in
// advance.
//
// Each lane has a window on its input in a register:
//
//     bit 63      a gauge: a set bit that shows how far the window has been shifted
//     bits 8-62   the next bits, enough for one round
//     bit 7       the tree
//     bits 0-6    junk, so that an entry's whole low byte can serve as the flip

#include "entropy/read_kernels.hpp"

namespace aifv::detail::AIFV_VARIANT {
namespace {

constexpr std::uint64_t gauge = std::uint64_t{1} << 63;
constexpr unsigned tree_at = read_table::flip_at;

AIFV_ALWAYS_INLINE std::size_t shifted_out(std::uint64_t window) {
    return static_cast<std::size_t>(std::countl_zero(window));
}

/// `taken` is the position of the last bit that was taken. That bit stands in the tree's place.
AIFV_ALWAYS_INLINE std::uint64_t window_at(const std::uint8_t* payload, std::size_t taken) {
    return load<std::uint64_t>(payload + taken / 8) << (tree_at - taken % 8) | gauge;
}

#if defined(AIFV_GNU_EXTENSIONS) && defined(__x86_64__) && defined(__LP64__) &&                    \
    defined(__BMI__) && defined(__BMI2__) && defined(__LZCNT__)
// These do what the plain ones below do. Compilers make half as many instructions again of those.

/// For `bextr`, where the index starts and how long it is. Its low byte also serves as a mask.
constexpr std::uint64_t index_field = read_table::index_bits << 8 | tree_at;

AIFV_ALWAYS_INLINE std::size_t index_in(std::uint64_t window) {
    return __builtin_ia32_bextr_u64(window, index_field);
}

AIFV_ALWAYS_INLINE void flip(std::uint64_t& window, std::uint32_t entry) {
    asm("xorb %b1, %b0" : "+r"(window) : "r"(entry) : "cc");
}

AIFV_ALWAYS_INLINE void refill(std::uint64_t& window, const std::uint8_t* payload,
                               std::size_t& taken) {
    std::uint64_t shift;
    asm("lzcnt %[window], %[window]\n\t"
        "add %[taken], %[window]\n\t"
        "mov %[window], %[taken]\n\t"
        "andn %[seven], %[window], %[shift]\n\t"
        "shr $3, %[window]\n\t"
        "shlx %[shift], (%[payload],%[window]), %[window]\n\t"
        "or %[gauge], %[window]"
        : [window] "+&r"(window), [shift] "=&r"(shift), [taken] "+m"(taken)
        : [seven] "r"(index_field), [payload] "r"(payload), [gauge] "rm"(gauge)
        : "cc", "memory");
}
#else
AIFV_ALWAYS_INLINE std::size_t index_in(std::uint64_t window) {
    return static_cast<std::size_t>(low_bits(window >> tree_at, read_table::index_bits));
}

AIFV_ALWAYS_INLINE void flip(std::uint64_t& window, std::uint32_t entry) {
    window ^= entry & 255;
}

/// `volatile` leaves the registers to the windows.
AIFV_ALWAYS_INLINE void refill(std::uint64_t& window, const std::uint8_t* payload,
                               volatile std::size_t& taken) {
    const std::size_t now = taken + shifted_out(window);
    taken = now;
    window = window_at(payload, now);
}
#endif

/// A step that `Refills` does so between the shift and the flip, where the window holds nothing but
/// input. So an entry must take some bits.
template <bool Refills>
AIFV_ALWAYS_INLINE std::uint32_t step(const read_table& table, std::uint64_t& window,
                                      const std::uint8_t* payload, std::size_t& taken) {
    const std::uint32_t entry = table.entries[index_in(window)];
    window >>= entry & 63;
    if constexpr (Refills)
        refill(window, payload, taken);
    flip(window, entry);
    return entry;
}

/// Calls put(out, lane, step, entry) for each look-up of a round, and then moves `out` on. Packs
/// unroll the loops. The lanes refill at different steps, so that they do not all wait at once.
template <std::size_t OutPerRound, class Out, class Put, std::size_t... Lane, std::size_t... Step>
AIFV_ALWAYS_INLINE void read_rounds(const read_table& table, const std::uint8_t* payload,
                                    lane_cursor* lanes, std::size_t rounds, Out* out, Put put,
                                    std::index_sequence<Lane...> /*unused*/,
                                    std::index_sequence<Step...> /*unused*/) {
    std::size_t taken[]{lanes[Lane].position - 1 ...};
    std::uint64_t windows[]{(window_at(payload, taken[Lane]) & ~(std::uint64_t{1} << tree_at)) |
                            lanes[Lane].tree << tree_at...};
    for (Out* volatile const end = out + rounds * OutPerRound; out != end; out += OutPerRound)
        (put(out, Step % lane_count, Step / lane_count,
             step<Step / lane_count == Step % lane_count % round_steps>(
                 table, windows[Step % lane_count], payload, taken[Step % lane_count])),
         ...);
    ((lanes[Lane] = {taken[Lane] + 1 + shifted_out(windows[Lane]),
                     static_cast<unsigned>(windows[Lane] >> tree_at & 1)}),
     ...);
}

constexpr std::make_index_sequence<lane_count> each_lane;
constexpr std::make_index_sequence<round_steps * lane_count> each_step;

} // namespace

void read_bytes(const read_table& table, const std::uint8_t* payload, lane_cursor* lanes,
                std::size_t rounds, std::uint8_t* out) {
    read_rounds<round_steps * lane_count>(
        table, payload, lanes, rounds, out,
        [](std::uint8_t* round, std::size_t lane, std::size_t step, std::uint32_t entry) {
            round[step * lane_count + lane] =
                static_cast<std::uint8_t>(entry >> read_table::symbols_at);
        },
        each_lane, each_step);
}

void read_entries(const read_table& table, const std::uint8_t* payload, lane_cursor* lanes,
                  std::size_t rounds, entry_lists& lists) {
    read_rounds<round_steps>(
        table, payload, lanes, rounds, lists.entries,
        [](std::uint32_t* round, std::size_t lane, std::size_t step, std::uint32_t entry) {
            round[lane * entry_lists::list_size + step] = entry;
        },
        each_lane, each_step);
}

} // namespace aifv::detail::AIFV_VARIANT
