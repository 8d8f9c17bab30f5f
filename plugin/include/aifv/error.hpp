#pragma once

#include <aifv/detail/requirements.hpp>
#ifdef AIFV_HAS_CXX20

#include <aifv/export.hpp>

#include <cstdint>
#include <ios>
#include <string>

namespace aifv {

enum class error_kind : std::uint8_t {
    not_aifv,
    truncated,
    corrupt,
    unsupported_version,
    over_limit,
    sink_failed,
    /// The data is whole, but cannot be read as lines, or does not clearly say its times.
    not_searchable,
    /// The data was written with a dictionary, and params::dictionary is none or another.
    needs_dictionary,
};

/// A failure of the data or of the place it goes to. what() names the kind, offset and cause.
class AIFV_API error : public std::ios_base::failure {
public:
    error(error_kind kind, std::uint64_t offset, const std::string& cause);

    [[nodiscard]] error_kind kind() const noexcept { return kind_; }
    /// In the compressed data; for sink_failed, in what the sink was given.
    [[nodiscard]] std::uint64_t offset() const noexcept { return offset_; }
    [[nodiscard]] const char* what() const noexcept override;

private:
    error_kind kind_;
    std::uint64_t offset_;
    std::runtime_error
        message_; ///< Copies without throwing, and lacks the base's ": iostream error".
};

} // namespace aifv

#endif
