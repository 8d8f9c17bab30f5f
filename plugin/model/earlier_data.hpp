#pragma once

// The data of a segment so far, which a block of the kind `repeat` copies from.
//
// Few segments have such a block, and keeping all their data would cost each of them 8 MiB and a
// tenth of its time. So only the payloads are kept, which are far smaller. When the data is first
// needed they are decoded once more, and from then on the data itself is kept.

#include <aifv/params.hpp>

#include "model/block_kind.hpp"
#include "support/raw_memory.hpp"

namespace aifv::detail {

/// The payload of a block of the kind `repeat`.
struct repeat_source {
    static constexpr std::size_t payload_size = 4;

    std::uint32_t distance = 0;
    /// Both the source and the block are whole lines. No line is then new, so a search can pass it.
    bool is_whole_lines = false;

    static repeat_source from_payload(const std::uint8_t* payload) {
        const auto word = load<std::uint32_t>(payload);
        return {word >> 1, (word & 1) != 0};
    }
    void write(byte_buffer& payload) const {
        store(payload.extend(payload_size), distance << 1 | (is_whole_lines ? 1U : 0U));
    }
};

/// Whether `size` bytes at `start`, and those `distance` before them, are whole lines of `data`.
inline bool repeats_whole_lines(byte_view data, std::size_t start, std::size_t size,
                                std::size_t distance) {
    return data[start - 1] == '\n' && data[start + size - 1] == '\n' &&
           (start == distance || data[start - distance - 1] == '\n');
}

class earlier_data {
public:
    /// Starts a segment, and keeps its memory.
    void reset(bool allows_repeats) {
        is_available_ = allows_repeats;
        // Where one segment has needed its data, the next is likely to.
        keeps_ = std::exchange(was_needed_, false) ? kept::data : kept::payloads;
        records_.clear();
        data_.clear();
        size_ = weight_ = 0;
    }

    /// Call before the first block, if a repeat is known to come.
    void expect_repeat() { keeps_ = size_ == 0 ? kept::data : keeps_; }
    /// Call before the first block, if the segment may be all of a short file.
    void expect_short() { keeps_ = std::max(keeps_, kept::both); }

    /// Whether the format allows a repeat as the next block.
    [[nodiscard]] bool is_available() const { return is_available_; }
    /// As much of the segment's start as is at hand. It lasts until the next change, but a later
    /// call gives no less.
    [[nodiscard]] byte_view kept_start() const { return data_.view(); }
    [[nodiscard]] std::size_t memory() const { return records_.size() + data_.size(); }

    void add(block_kind kind, byte_view payload, byte_view data) {
        weight_ += record_header + payload.size();
        size_ += data.size();
        is_available_ = is_available_ && kind != block_kind::bytes && weight_ <= most_weight;
        if (!is_available_)
            return;
        if (keeps_ == kept::both && (size_ > most_kept_in_case || size_ < least_kept_in_case))
            keeps_ = kept::payloads;
        if (keeps_ != kept::data) {
            std::uint8_t* const header = records_.extend(record_header);
            store(header,
                  static_cast<std::uint32_t>(data.size() << 3 | static_cast<unsigned>(kind)));
            store(header + 4, static_cast<std::uint32_t>(payload.size()));
            records_.append(payload);
        }
        if (keeps_ != kept::payloads)
            add_data(data);
    }

    /// The data so far, and `room` more bytes after it that the caller may fill. Unless that data
    /// is at hand, it calls restart() and then decode(kind, payload, room) for each block, as for a
    /// block_decoder.
    template <class Restart, class Decode>
    std::span<std::uint8_t> with_room(std::size_t room, Restart restart, Decode decode) {
        was_needed_ = true;
        if (std::exchange(keeps_, kept::data) == kept::payloads) {
            data_.clear();
            restart();
            for (byte_view rest = records_.view(); !rest.empty();) {
                const auto word = load<std::uint32_t>(rest.data());
                const byte_view payload =
                    rest.subspan(record_header, load<std::uint32_t>(rest.data() + 4));
                add_data(decode(static_cast<block_kind>(word & 7), payload,
                                std::span(make_room(word >> 3), word >> 3)));
                rest = rest.subspan(record_header + payload.size());
            }
        }
        make_room(room);
        return {data_.data(), data_.size() + room};
    }

private:
    enum class kept : std::uint8_t { payloads, both, data };

    static constexpr std::size_t record_header = 8;
    static constexpr std::size_t most_weight = std::size_t{4} << 20;
    /// A short file's data is cheap to keep, unless it comes in the small blocks of a live log.
    static constexpr std::size_t most_kept_in_case = std::size_t{2} << 20;
    static constexpr std::size_t least_kept_in_case = std::size_t{256} << 10;

    void add_data(byte_view data) {
        if (data.data() != data_.data() + data_.size())
            std::memcpy(make_room(data.size()), data.data(), data.size());
        data_.extend(data.size());
    }
    /// Once the data is large, the memory grows in a few steps to the sizes that segments have.
    /// Doubling would copy it again and again, and take twice the memory in the end.
    std::uint8_t* make_room(std::size_t size) {
        const std::size_t needed = data_.size() + size;
        const std::size_t reserved = needed < most_kept_in_case / 4 ? needed
                                     : needed <= most_kept_in_case  ? most_kept_in_case
                                     : needed <= max_segment_size   ? max_segment_size
                                                                    : long_segment_size;
        return data_.prepare(std::max(needed, reserved) - data_.size());
    }

    kept keeps_ = kept::payloads;
    bool is_available_ = false;
    bool was_needed_ = false;
    byte_buffer records_;
    byte_buffer data_;
    std::size_t size_ = 0;   ///< Of the data of all blocks so far,
    std::size_t weight_ = 0; ///< and of their records.
};

} // namespace aifv::detail
