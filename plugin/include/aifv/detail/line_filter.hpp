#pragma once

// Not part of the API.

#include <aifv/export.hpp>

#include <memory>
#include <span>
#include <string>
#include <vector>

namespace aifv::detail {

/// Keeps the lines of plain data that hold any of some texts, as params::match describes. What it
/// returns lasts until the next call, if the data does.
class AIFV_API line_filter {
public:
    explicit line_filter(const std::vector<std::string>& texts);
    line_filter(const line_filter&) = delete;
    line_filter& operator=(const line_filter&) = delete;
    ~line_filter();

    /// Takes some of the data. Throws aifv::error if a line is longer than max_line_size.
    std::span<const std::byte> take(std::span<const std::byte>& data);
    /// Ends a last line that has no line feed.
    std::span<const std::byte> finish();
    void reset();

private:
    struct state;
    std::unique_ptr<state> state_;
};

} // namespace aifv::detail
