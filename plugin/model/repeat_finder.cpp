#include "model/repeat_finder.hpp"

#include "entropy/byte_counter.hpp"

namespace aifv::detail {
namespace {

/// Enough to hold a time or an id, so that few samples are equal by chance.
constexpr std::size_t hashed_size = 256;

/// How far apart the indexed samples are. It never shrinks, so a stretch of this size covers one.
std::size_t stride_at(std::size_t position) {
    return position < std::size_t{256} << 10 ? 1024 : position < std::size_t{2} << 20 ? 4096 : 8192;
}

/// How far apart the stretches are that get looked up. What lies between can be missed at the end
/// of a block, so this stays a small part of the data so far.
std::size_t period_at(std::size_t position) {
    return std::clamp<std::size_t>(position / 64, 4 * stride_at(position), 131072);
}

/// The line feed. In text with few of those, it is the byte that comes about as often as one would,
/// and does so all through the data.
std::uint8_t choose_anchor(byte_view data) {
    constexpr std::size_t windows = 8;
    constexpr std::size_t window_size = repeat_finder::least_size / windows;
    if (std::ranges::count(data.first(repeat_finder::least_size), '\n') >= std::ptrdiff_t{windows})
        return '\n';
    constexpr int wanted_bits = 3; // of a window's count
    std::array<int, 256> misfits{};
    for (std::size_t window = 0; window < windows; ++window) {
        const byte_counts counts =
            count_bytes(data.subspan(data.size() / windows * window, window_size));
        for (std::size_t byte = 0; byte < misfits.size(); ++byte) {
            const auto bits = static_cast<int>(std::bit_width(counts[byte]));
            misfits[byte] += bits == 0 ? 4 * wanted_bits : std::abs(bits - wanted_bits);
        }
    }
    return static_cast<std::uint8_t>(std::ranges::min_element(misfits) - misfits.begin());
}

} // namespace

void repeat_finder::reset() {
    samples_.clear();
}

/// The first sample within `reach` after `position`, or zero.
std::size_t repeat_finder::sample_after(std::size_t position, std::size_t reach) const {
    const std::uint8_t* const from = data_.data() + (position - start_);
    const auto* const found = static_cast<const std::uint8_t*>(
        std::memchr(from, anchor_, std::min(reach, end_ - std::min(end_, position))));
    return found == nullptr ? 0 : position + static_cast<std::size_t>(found - from) + 1;
}

std::uint64_t repeat_finder::hash_at(std::size_t position) const {
    const std::uint8_t* const text = data_.data() + (position - start_);
    std::array<std::uint64_t, 4> sums{};
    for (std::size_t at = 0; at < hashed_size; at += 8 * sums.size())
        for (std::size_t lane = 0; lane < sums.size(); ++lane)
            sums[lane] = std::rotl(sums[lane], 7) + load<std::uint64_t>(text + at + 8 * lane);
    std::uint64_t hash = 0;
    for (const std::uint64_t sum : sums)
        hash = scramble(std::rotl(hash, 29) ^ sum);
    return hash;
}

void repeat_finder::start(byte_view data, std::size_t position) {
    data_ = data;
    start_ = probe_ = position;
    end_ = position + data.size() - hashed_size;
    auto& first_with = first_with_.get();
    if (samples_.empty()) {
        anchor_ = choose_anchor(data);
        has_lines_ = std::memchr(data.data(), '\n', data.size() - 1) != nullptr;
        first_with.clear();
    }
    for (; position < end_; position += stride_at(position)) {
        const std::size_t ahead = position - start_ + 4 * stride_at(position);
        for (std::size_t line = 0; line < 6; ++line)
            prefetch(reinterpret_cast<std::uintptr_t>(data.data()) + ahead + 64 * line);
        const std::size_t found = sample_after(position, stride_at(position));
        if (found == 0)
            continue;
        const std::uint64_t hash = hash_at(found);
        const auto print = static_cast<std::uint32_t>(hash >> 18);
        samples_.push_back({static_cast<std::uint32_t>(found), print});
        if (std::uint16_t& first = first_with[hash];
            first == 0 || samples_[first - 1].print != print)
            first = static_cast<std::uint16_t>(samples_.size());
    }
}

/// For how many bytes, up to about `wanted`, the samples on both sides of one come again at this
/// distance.
std::size_t repeat_finder::agreeing(std::size_t index, std::size_t distance, std::size_t from,
                                    std::size_t wanted) const {
    const auto agrees = [&](const sample& one) {
        const std::size_t again = one.position + distance;
        return again >= from && again <= end_ &&
               static_cast<std::uint32_t>(hash_at(again) >> 18) == one.print;
    };
    std::size_t first = index;
    std::size_t last = index;
    const auto size = [&] {
        return samples_[last].position - samples_[first].position +
               stride_at(samples_[last].position);
    };
    while (size() < wanted && last + 1 < samples_.size() && agrees(samples_[last + 1]))
        ++last;
    while (size() < wanted && first > 0 && agrees(samples_[first - 1]))
        --first;
    return size();
}

std::optional<repeat_finder::candidate> repeat_finder::next(std::size_t from, std::size_t least) {
    constexpr int most_lookups = 192;
    auto& first_with = first_with_.get();
    while ((probe_ = std::max(probe_, from)) < end_) {
        std::size_t at = std::exchange(probe_, probe_ + period_at(probe_));
        const std::size_t stride = stride_at(at);
        const std::size_t stretch_end = at + stride;
        // A near miss is dear, so it counts as many look-ups as it has taken hashes.
        for (std::int64_t left = most_lookups; left-- > 0 && at < stretch_end;) {
            if ((at = sample_after(at, stride)) == 0)
                break;
            const std::uint64_t hash = hash_at(at);
            const std::size_t first = first_with[hash];
            if (first == 0 || samples_[first - 1].position >= at ||
                samples_[first - 1].print != static_cast<std::uint32_t>(hash >> 18))
                continue;
            const std::size_t distance = at - samples_[first - 1].position;
            const std::size_t size = agreeing(first - 1, distance, from, least);
            if (size >= least)
                return candidate{at, distance};
            left -= static_cast<std::int64_t>(16 * (size / stride));
        }
    }
    return std::nullopt;
}

} // namespace aifv::detail
