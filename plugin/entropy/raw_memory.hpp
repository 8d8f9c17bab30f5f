#pragma once

// Raw memory: little-endian access, and a buffer that fast loops may overrun a little.

#include "portability.hpp"

#include <algorithm>
#include <bit>
#include <cstdint>
#include <cstring>
#include <memory>
#include <span>
#include <utility>

namespace aifv::detail {

using byte_view = std::span<const std::uint8_t>;

/// Bytes past the end of a byte_buffer that may be read or scribbled on.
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
    std::size_t done = 0;
    do {
        copy_32_bytes(to + done, from + done);
        done += 32;
    } while (done < size);
}

/// A growing array of bytes that does not clear what it allocates, followed by `slack` more.
class byte_buffer {
public:
    byte_buffer() = default;
    byte_buffer(const byte_buffer& other) { *this = other; }
    byte_buffer& operator=(const byte_buffer& other) {
        if (this != &other) {
            clear();
            if (!other.empty())
                append(other.view());
        }
        return *this;
    }
    byte_buffer(byte_buffer&& other) noexcept { *this = std::move(other); }
    byte_buffer& operator=(byte_buffer&& other) noexcept {
        std::swap(bytes_, other.bytes_);
        std::swap(size_, other.size_);
        std::swap(capacity_, other.capacity_);
        return *this;
    }
    ~byte_buffer() = default;

    [[nodiscard]] std::uint8_t* data() { return bytes_.get(); }
    [[nodiscard]] const std::uint8_t* data() const { return bytes_.get(); }
    [[nodiscard]] std::size_t size() const { return size_; }
    [[nodiscard]] bool empty() const { return size_ == 0; }
    [[nodiscard]] byte_view view() const { return {data(), size_}; }

    /// Makes room for `count` more bytes and returns where they go. The size stays.
    std::uint8_t* prepare(std::size_t count) {
        if (size_ + count + slack > capacity_) [[unlikely]]
            grow(size_ + count + slack);
        return data() + size_;
    }
    /// Sets the size, within what has been prepared.
    void set_size(std::size_t size) { size_ = size; }
    void clear() { size_ = 0; }

    std::uint8_t* extend(std::size_t count) {
        std::uint8_t* const added = prepare(count);
        size_ += count;
        return added;
    }
    void push_back(std::uint8_t byte) { *extend(1) = byte; }
    void append(byte_view bytes) { std::ranges::copy(bytes, extend(bytes.size())); }
    void drop_front(std::size_t count) {
        size_ -= count;
        if (count != 0 && size_ != 0)
            std::memmove(data(), data() + count, size_);
    }

private:
    AIFV_NEVER_INLINE void grow(std::size_t needed) {
        const std::size_t capacity = std::max(needed, 2 * capacity_);
        auto larger = std::make_unique_for_overwrite<std::uint8_t[]>(capacity);
        std::ranges::copy(view(), larger.get());
        bytes_ = std::move(larger);
        capacity_ = capacity;
    }

    std::unique_ptr<std::uint8_t[]> bytes_;
    std::size_t size_ = 0;
    std::size_t capacity_ = 0;
};

} // namespace aifv::detail
