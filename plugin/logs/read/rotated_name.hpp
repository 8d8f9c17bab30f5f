#pragma once

// Which names in a folder are those that rotators make of a log's name. It looks at no file.

#include <aifv/export.hpp>

#include "logs/read/rotation_tag.hpp"
#include "query/foreign_formats.hpp"

#include <set>

namespace aifv::detail {

struct rotated_name {
    /// How strong its claim to be the log's is. "worker.1.log" may also be another worker's log.
    enum class claim : std::uint8_t {
        sure,
        likely,     ///< It belongs, unless its content shows that it does not.
        doubtful,   ///< It belongs if its content shows that it does.
        look_alike, ///< It is not read, though it may well hold lines of the log.
        side_file,  ///< It is not read, and is probably no more than a copy.
    };

    std::string name;
    claim is = claim::sure;
    rotation_tag tag{};
    std::string series{};         ///< The same for names that differ only in their tag and suffix.
    std::string suffix{};         ///< What follows the tag and the log's extension.
    std::uint64_t own_number = 0; ///< If our writer could have given the name.
    /// For a counter: how many are missing just below it. For the lowest, that is counted from 1.
    std::uint64_t missing_below = 0;
    bool is_lowest = false;

    [[nodiscard]] bool is_read() const { return is <= claim::doubtful; }
};

using folder_names = std::set<std::string, std::less<>>;

/// Those of a folder's names that have to do with this log, but for its own.
std::vector<rotated_name> rotated_names_of(const std::string& log, const folder_names& names);

/// The start that all of those have.
std::string shared_start_of(const std::string& log);

/// "app.log" for "app-2026-01-02.log". Nothing if the name has no date.
std::optional<std::string> without_date(std::string_view name);

/// The format that a compressor's suffix promises.
std::optional<data_format> format_of_name(std::string_view name);

/// Whether a number or a date stands last but for a suffix, as in "app.log.1.aifv".
bool ends_in_rotation_tag(std::string_view name);

/// "app.log" for that, and for "app-2026-01-02.log.gz". Nothing for a name with neither.
AIFV_API std::optional<std::string> log_name_of(std::string_view name);

} // namespace aifv::detail
