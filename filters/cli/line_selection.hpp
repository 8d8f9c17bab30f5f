#pragma once

#include <aifv/detail/line_filter.hpp>

#include "cli/output_device.hpp"

#include <optional>

namespace aifv::cli {

/// Does what --tail and then --match do, to data that passes in full.
class line_selection {
public:
    line_selection(output_device& out, std::optional<std::uint64_t> tail,
                   const std::vector<std::string>& match);

    void write(const char* data, std::streamsize size);
    /// At the end of the data, also after an error.
    void finish();

private:
    void drop_early_lines();
    void pass_on(std::string_view text);

    output_device& out_;
    std::optional<std::uint64_t> tail_;
    std::optional<detail::line_filter> filter_;
    std::string last_lines_;
    std::size_t size_after_drop_ = 0;
};

} // namespace aifv::cli
