#pragma once

// Raw memory: little-endian access, and a buffer that fast loops may overrun a little.

#include "support/large_pages.hpp"

#include <algorithm>
#include <bit>
#include <cstdint>
#include <cstring>
#include <memory>
#include <span>
#include <utility>

namespace aifv::detail {

using byte_view = std::span<const std::uint8_t>;

/// Bytes past the end of a raw_buffer that may be read or scribbled on.
inline constexpr std::size_t slack = 64;

template <class Word>
AIFV_ALWAYS_INLINE Word little_endian(Word word) {
    if constexpr (std::endian::native == std::endian::little)
        return word;
    Word swapped = 0;
    for (std::size_t byte = 0; byte < sizeof word; ++byte)
        swapped = static_cast<Word>(swapped << 8 | (word >> 8 * byte & 255));
    return swapped;
}

template <class Word>
AIFV_ALWAYS_INLINE Word load(const std::uint8_t* from) {
    Word word;
    std::memcpy(&word, from, sizeof word);
    return little_endian(word);
}

template <class Word>
AIFV_ALWAYS_INLINE void store(std::uint8_t* to, Word word) {
    word = little_endian(word);
    std::memcpy(to, &word, sizeof word);
}

AIFV_ALWAYS_INLINE constexpr std::uint64_t low_bits(std::uint64_t word, unsigned count) {
    return word & ((std::uint64_t{1} << count) - 1);
}

/// Copies in steps of 32 bytes, so it reads and writes up to 32 more than asked.
inline void copy_with_overrun(std::uint8_t* to, const std::uint8_t* from, std::size_t size) {
    copy_32_bytes(to, from);
    for (std::size_t done = 32; done < size; done += 32)
        copy_32_bytes(to + done, from + done);
}

/// How many bytes agree, up to `limit`. Reads up to 32 bytes past that.
AIFV_ALWAYS_INLINE std::size_t common_length(const std::uint8_t* left, const std::uint8_t* right,
                                             std::size_t limit) {
    std::size_t length = 0;
    do {
        if (const std::uint32_t differ = differences_in_32(left + length, right + length))
            return std::min(limit, length + static_cast<std::size_t>(std::countr_zero(differ)));
        length += 32;
    } while (length < limit);
    return limit;
}

/// A growing array that does not clear what it allocates, followed by `slack` more items.
template <class Item>
class raw_buffer {
public:
    raw_buffer() = default;
    raw_buffer(const raw_buffer& other) { *this = other; }
    raw_buffer& operator=(const raw_buffer& other) {
        if (this != &other) {
            clear();
            if (!other.empty())
                append(other.view());
        }
        return *this;
    }
    raw_buffer(raw_buffer&& other) noexcept { *this = std::move(other); }
    raw_buffer& operator=(raw_buffer&& other) noexcept {
        std::swap(items_, other.items_);
        std::swap(size_, other.size_);
        std::swap(capacity_, other.capacity_);
        return *this;
    }
    ~raw_buffer() {
        if (items_ != nullptr)
            slab_allocator<Item>().deallocate(items_, capacity_ + slack);
    }

    [[nodiscard]] Item* data() { return items_; }
    [[nodiscard]] const Item* data() const { return items_; }
    [[nodiscard]] std::size_t size() const { return size_; }
    [[nodiscard]] std::size_t capacity() const { return capacity_; }
    [[nodiscard]] bool empty() const { return size_ == 0; }
    [[nodiscard]] std::span<const Item> view() const { return {items_, size_}; }

    /// Makes room for `count` more items and returns where they go. The size stays.
    AIFV_ALWAYS_INLINE Item* prepare(std::size_t count) {
        if (size_ + count >= capacity_) [[unlikely]]
            grow(size_ + count + 1);
        return items_ + size_;
    }
    /// Sets the size, within what has been prepared.
    void set_size(std::size_t size) { size_ = size; }
    void clear() { size_ = 0; }

    AIFV_ALWAYS_INLINE Item* extend(std::size_t count) {
        Item* const added = prepare(count);
        size_ += count;
        return added;
    }
    AIFV_ALWAYS_INLINE void push_back(Item item) { push_back_if(true, item); }
    /// Without a branch on `wanted`.
    AIFV_ALWAYS_INLINE void push_back_if(bool wanted, Item item) {
        Item* const place = prepare(0);
        size_ += wanted ? 1 : 0;
        *place = item;
    }
    void append(std::span<const Item> items) {
        Item* const added = extend(items.size());
        if (!items.empty()) // GCC 12 makes a slower loop of std::ranges::copy
            std::memcpy(added, items.data(), items.size_bytes());
    }
    void drop_front(std::size_t count) {
        size_ -= count;
        if (count != 0 && size_ != 0)
            std::memmove(items_, items_ + count, size_ * sizeof(Item));
    }

private:
    AIFV_NEVER_INLINE void grow(std::size_t needed) {
        raw_buffer larger;
        const std::size_t capacity = std::max(needed, 2 * capacity_ + slack);
        larger.items_ = slab_allocator<Item>().allocate(capacity + slack);
        larger.capacity_ = capacity;
        if (size_ != 0)
            std::memcpy(larger.items_, items_, size_ * sizeof(Item));
        larger.size_ = size_;
        *this = std::move(larger);
    }

    Item* items_ = nullptr;
    std::size_t size_ = 0;
    std::size_t capacity_ = 0;
};

using byte_buffer = raw_buffer<std::uint8_t>;

/// The latest items of a series, by their serial numbers. Its memory grows as they come. The calls
/// take the capacity, a power of two, so that it is a constant where it can be.
template <class Item>
class ring {
public:
    /// How many items it has ever had, and so the serial number of the next.
    [[nodiscard]] std::uint32_t count() const { return count_; }
    /// By serial number, modulo the capacity.
    [[nodiscard]] std::span<const Item> items() const { return items_.view(); }
    [[nodiscard]] AIFV_ALWAYS_INLINE Item by_age(std::uint32_t age, std::uint32_t capacity) const {
        return items_.data()[(count_ - 1 - age) & (capacity - 1)];
    }

    AIFV_ALWAYS_INLINE void add(Item item, std::uint32_t capacity) {
        if (count_ < capacity)
            items_.push_back(item);
        else
            items_.data()[count_ & (capacity - 1)] = item;
        ++count_;
    }
    void clear() {
        items_.clear();
        count_ = 0;
    }
    /// Takes back what has been added since it was a copy of `origin`.
    void return_to(const ring& origin, std::uint32_t capacity) {
        const std::uint32_t end = std::min(count_, origin.count_ + capacity);
        for (std::uint32_t serial = std::max(origin.count_, capacity); serial < end; ++serial)
            if (const std::uint32_t at = serial & (capacity - 1); at < origin.items_.size())
                items_.data()[at] = origin.items_.data()[at];
        items_.set_size(origin.items_.size());
        count_ = origin.count_;
    }

private:
    raw_buffer<Item> items_;
    std::uint32_t count_ = 0;
};

} // namespace aifv::detail
