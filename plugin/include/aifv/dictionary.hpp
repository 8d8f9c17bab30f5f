#pragma once

// Dictionaries, for messages of a few KiB that are compressed each on its own.

#include <aifv/detail/requirements.hpp>
#ifdef AIFV_HAS_CXX20

#include <aifv/export.hpp>

#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <vector>

namespace aifv {

inline constexpr std::size_t max_dictionary_size = std::size_t{110} << 10;

/// Returns a dictionary's bytes, at most max_dictionary_size of them, for data like the sample.
/// That is some typical messages end to end, the newest last. Throws std::invalid_argument if it is
/// empty.
AIFV_API std::vector<std::byte> train(std::span<const std::byte> sample);

namespace detail {
class loaded_dictionary;
} // namespace detail

/// It never changes. Copies are cheap, and any number of threads and coders may share one.
class AIFV_API dictionary {
public:
    /// No dictionary.
    dictionary() = default;
    /// From what train() has returned, which need not outlast the call. Throws aifv::error.
    explicit dictionary(std::span<const std::byte> bytes);

    explicit operator bool() const noexcept { return loaded_ != nullptr; }
    /// By which streams name it: its last four bytes, the lowest first. Zero for none.
    [[nodiscard]] std::uint32_t id() const noexcept;
    /// Those that it was made from. They last as long as it or a copy does.
    [[nodiscard]] std::span<const std::byte> bytes() const noexcept;

private:
    friend class detail::loaded_dictionary;

    std::shared_ptr<const detail::loaded_dictionary> loaded_;
};

} // namespace aifv

#endif
