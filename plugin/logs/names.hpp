#pragma once

// Names in a folder, as writers and readers both see them.

#include <cstdint>
#include <filesystem>
#include <functional>
#include <vector>

namespace aifv::detail {

/// The name, and each that it leads to if it is a symbolic link. The last need not exist yet.
std::vector<std::filesystem::path> link_steps(const std::filesystem::path& name);
inline std::filesystem::path link_target(const std::filesystem::path& name) {
    return link_steps(name).back();
}

/// Whether it is a name such as /dev/stdout, which would stay with its file if that were rotated.
bool names_descriptor(const std::filesystem::path& name);

/// Throws std::system_error.
void for_each_name_in(const std::filesystem::path& folder,
                      const std::function<void(std::string_view)>& visit);

/// What our writer rotates a log to: "app.log.000001.aifv" for "app.log.aifv", and so on.
std::filesystem::path numbered_name(const std::filesystem::path& log, std::uint64_t number);
/// A number as it stands in such a name, with the dot before it.
std::string number_tag(std::uint64_t number);

} // namespace aifv::detail
