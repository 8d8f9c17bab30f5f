#include "logs/read/log_files.hpp"

#include "logs/file_number.hpp"
#include "logs/rotated_files.hpp"

#include <charconv>

#include <sys/resource.h>

namespace aifv::detail {
namespace {

namespace fs = std::filesystem;

/// Sorts logrotate's names from old to new: dates rise, and numbers fall.
struct rotation_rank {
    std::int64_t place = 0;
    std::vector<std::uint64_t> date; ///< Its numbers, such as the year, month, day and a count.

    bool operator==(const rotation_rank&) const = default;
    /// Not defaulted, since libc++ 16 has no <=> for vectors.
    bool operator<(const rotation_rank& other) const {
        return place != other.place ? place < other.place : date < other.date;
    }
};

std::vector<std::uint64_t> numbers_in(std::string_view text) {
    std::vector<std::uint64_t> numbers(1);
    for (const char byte : text)
        if (byte >= '0' && byte <= '9')
            numbers.back() = 10 * numbers.back() + static_cast<unsigned>(byte - '0');
        else
            numbers.push_back(0);
    return numbers;
}

/// `ending` is what follows the log's name.
std::optional<rotation_rank> rank_of(std::string_view ending, std::string_view extension) {
    for (const std::string_view suffix : {".aifv", ".gz", ".zst", ".xz", ".bz2"})
        if (ending.ends_with(suffix)) {
            ending.remove_suffix(suffix.size());
            break;
        }
    if (!ending.ends_with(extension))
        return std::nullopt;
    ending.remove_suffix(extension.size());
    if (ending.size() < 2 || (ending[0] != '.' && ending[0] != '-' && ending[0] != '_'))
        return std::nullopt;
    const std::string_view tag = ending.substr(1);
    if (std::uint16_t number = 0;
        ending[0] == '.' && tag.size() <= 4 &&
        std::from_chars(tag.data(), tag.data() + tag.size(), number).ptr == tag.data() + tag.size())
        return rotation_rank{-number, {}};
    if (tag.size() >= 8 && tag.starts_with("20") &&
        tag.find_first_not_of("0123456789-_.T") == std::string_view::npos)
        return rotation_rank{std::numeric_limits<std::int64_t>::min(), numbers_in(tag)};
    return std::nullopt;
}

/// Where the number or date stands: "app.log.1" is logrotate's way, and "app.1.log" that of spdlog
/// and Log4j.
enum class tag_place : std::uint8_t { after_name, before_extension };

std::vector<log_part> list_tagged(const fs::path& log, tag_place place) {
    const std::string name = log.filename().string();
    const fs::path plain = log.extension() == ".aifv" ? log.stem() : log.filename();
    const bool is_inside = place == tag_place::before_extension;
    const std::string extension = is_inside ? plain.extension().string() : "";
    const std::string stem = (is_inside ? plain.stem() : plain).string();
    std::vector<std::pair<rotation_rank, std::string>> found;
    for_each_name_in(posix::folder_of(log), [&](std::string_view other) {
        for (const std::string& start : {name, stem})
            if (const auto rank = other.starts_with(start)
                                      ? rank_of(other.substr(start.size()), extension)
                                      : std::nullopt) {
                found.emplace_back(*rank, other);
                break;
            }
    });
    std::sort(found.begin(), found.end());
    // While logrotate compresses a file, both are there. The plain one is whole, and sorts first.
    const auto is_same = [](const auto& one, const auto& other) {
        return one.first == other.first;
    };
    found.erase(std::unique(found.begin(), found.end(), is_same), found.end());
    std::vector<log_part> parts;
    parts.reserve(found.size());
    for (const auto& [rank, other] : found)
        parts.push_back({log.parent_path() / other});
    return parts;
}

/// Half of what the process may have.
std::size_t most_open_files() {
    rlimit limit{};
    return ::getrlimit(RLIMIT_NOFILE, &limit) == 0
               ? static_cast<std::size_t>(std::min<rlim_t>(limit.rlim_cur / 2, 65536))
               : 256;
}

bool has_name(const log_part& part) {
    const std::optional<posix::file_facts> named = posix::facts_of(part.path);
    return named && named->is_same_file(part.file.facts());
}

} // namespace

posix::file open_regular(const fs::path& path) {
    posix::file file(::open(path.c_str(), O_RDONLY | O_CLOEXEC | O_NOCTTY | O_NONBLOCK));
    if (!file.is_open() && errno != ENOENT)
        throw std::system_error(errno, std::generic_category(), path.string());
    return file.is_open() && file.facts().is_regular ? std::move(file) : posix::file();
}

std::vector<log_part> list_rotated(const fs::path& log) {
    std::vector<log_part> parts = list_tagged(log, tag_place::after_name);
    const rotated_files ours(log);
    const bool is_link = link_target(log) != log;
    for (const std::uint64_t number : ours.numbers())
        parts.push_back(
            {is_link ? ours.name(number) : log.parent_path() / ours.name(number).filename(),
             number});
    return parts;
}

std::deque<log_part> open_with_rotated(const fs::path& log) {
    // "worker.1.log" may also be another worker's log, so such names count only if there are no
    // others.
    const auto list = [&] {
        std::vector<log_part> usual = list_rotated(log);
        return usual.empty() ? list_tagged(log, tag_place::before_extension) : std::move(usual);
    };
    for (int tries_left = 20;; --tries_left) {
        // The live file first. If it is rotated meanwhile, all that come after it are left out.
        log_part live{.path = log, .file = open_regular(log)};
        std::deque<log_part> parts;
        const std::size_t most_open = most_open_files();
        std::vector<log_part> listed = list();
        for (log_part& part : listed) {
            const bool is_latest = part.number != 0 && &part == &listed.back();
            if (parts.size() < most_open || is_latest)
                part.file = open_regular(part.path);
            const std::optional<posix::file_facts> facts = posix::facts_of(part.path);
            if (facts && live.file.is_open() && facts->is_same_file(live.file.facts()))
                break;
            // A file without records is the next live one, which is made under a numbered name.
            if (is_latest && part.file.is_open() && !read_file_start(part.file).has_records)
                break;
            if (part.file.is_open() || parts.size() >= most_open)
                parts.push_back({part.path, part.number, {}, std::move(part.file)});
        }
        // Our writer swaps the latest file with the live one, and logrotate renames them all.
        const auto has_moved = [](const log_part& part) {
            return part.file.is_open() && !has_name(part);
        };
        const bool is_settled =
            (!live.file.is_open() || has_name(live)) && std::ranges::none_of(parts, has_moved) &&
            std::ranges::equal(listed, list(), {}, &log_part::path, &log_part::path);
        if (live.file.is_open())
            parts.push_back(std::move(live));
        if (is_settled || tries_left == 0)
            return parts;
    }
}

} // namespace aifv::detail
