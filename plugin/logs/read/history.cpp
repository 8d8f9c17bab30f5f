#include "logs/read/history.hpp"

#include "logs/names.hpp"
#include "logs/writer_locks.hpp"

#include <map>
#include <thread>

#include <sys/resource.h>

namespace aifv::detail {
namespace {

namespace fs = std::filesystem;
using namespace std::chrono_literals;
using claim = rotated_name::claim;

/// So many of our writer's numbers are near enough to each other to be tried one by one.
constexpr std::uint64_t most_unlisted = 64;

using listing = std::map<fs::path, rotated_name>;

listing list_names(const fs::path& log) {
    listing found;
    const std::vector<fs::path> steps = link_steps(log);
    for (const fs::path& step : steps) {
        const std::string own = step.filename().string();
        const std::optional<std::string> undated = without_date(own);
        const std::string start = shared_start_of(undated.value_or(own));
        folder_names names;
        for_each_name_in(posix::folder_of(step), [&](std::string_view name) {
            if (name.starts_with(start))
                names.emplace(name);
        });
        // A link may lead to today's file among those of other days. Without one, the user has
        // asked for just that day.
        for (rotated_name& name :
             undated ? rotated_names_of(*undated, names) : std::vector<rotated_name>{})
            if (name.is_read() && name.name != own) {
                name.is = steps.size() > 1 ? name.is : claim::side_file;
                found.insert_or_assign(step.parent_path() / name.name, name);
            }
        for (rotated_name& name : rotated_names_of(own, names)) {
            name.own_number = &step == &steps.back() ? name.own_number : 0;
            found.insert_or_assign(step.parent_path() / name.name, name);
        }
    }
    for (const fs::path& step : steps)
        found.erase(step);
    return found;
}

listing names_by_number(const fs::path& log, std::uint64_t first, std::uint64_t end) {
    listing found;
    const fs::path target = link_target(log);
    for (std::uint64_t number = first; number < end; ++number) {
        const fs::path path = numbered_name(target, number);
        found.emplace(path, rotated_name{.name = path.filename().string(), .own_number = number});
    }
    return found;
}

/// Half of what the process may have.
std::size_t most_open_files() {
    rlimit limit{};
    return ::getrlimit(RLIMIT_NOFILE, &limit) == 0
               ? static_cast<std::size_t>(std::min<rlim_t>(limit.rlim_cur / 2, 65536))
               : 256;
}

std::optional<file_stamp> stamp_of_regular(const fs::path& path) {
    struct stat status {};
    return ::stat(path.c_str(), &status) == 0 && S_ISREG(status.st_mode)
               ? std::optional(file_stamp::of(status))
               : std::nullopt;
}

/// One attempt at a history.
class snapshot {
public:
    snapshot(const fs::path& log, history_scope scope) : log_(log), scope_(scope) {}

    history take() {
        // The live file first. If our writer rotates it meanwhile, all that come after it are left
        // out. So that needs no second attempt, however fast it goes.
        source_file& live = found_.live = {.path = log_, .file = open_regular(log_)};
        if (live.file.is_open()) {
            live.stamp = file_stamp::of(live.file.status());
            live_number_ = read_file_start(live.file).number;
        }
        first_number_ = scope_.first_number.value_or(live_number_);

        const bool goes_by_numbers =
            scope_.has_first_number && live_number_ - first_number_ - 1 < most_unlisted;
        const listing names =
            goes_by_numbers ? names_by_number(log_, first_number_, live_number_) : list_names(log_);
        for (const auto& [path, name] : names)
            add(path, name);
        if (!goes_by_numbers)
            compare_with_new_listing(names);
        check_names();
        return std::move(found_);
    }

    /// In mid-rotation, logrotate leaves a gap in its numbers.
    [[nodiscard]] bool may_be_in_mid_rotation() const {
        struct stat folder {};
        return has_gap_ && ::stat(posix::folder_of(log_).c_str(), &folder) == 0 &&
               std::chrono::abs(std::chrono::system_clock::now().time_since_epoch() -
                                file_stamp::of(folder).changed) < 30ms;
    }

private:
    void add(const fs::path& path, const rotated_name& name) {
        if (name.own_number != 0 && name.own_number < first_number_)
            return;
        has_gap_ = has_gap_ || name.missing_below != 0;
        const std::optional<file_stamp> stamp = stamp_of_regular(path);
        if (struct stat link{}; !stamp) {
            if (::lstat(path.c_str(), &link) == 0 && S_ISLNK(link.st_mode) &&
                !posix::facts_of(path))
                found_.unread.emplace_back(path, name.is_read() ? claim::look_alike : name.is);
            return;
        }
        if (!name.is_read()) {
            if (stamp->size != 0 && stamp->identity != found_.live.stamp.identity)
                found_.unread.emplace_back(path, name.is);
            return;
        }
        const bool has_odd_suffix = !name.suffix.empty() && !format_of_name(name.name);
        source_file source{
            .path = path, .is_rotated = true, .stamp = *stamp, .has_odd_suffix = has_odd_suffix};
        std::optional<file_start> start;
        try {
            if (source.file = open_regular(path); !source.file.is_open())
                return;
            source.stamp = file_stamp::of(source.file.status());
            if (name.own_number != 0)
                start = read_file_start(source.file);
        } catch (const std::system_error&) { // it is reported in its turn
        }
        if (name.own_number != 0 &&
            is_own_number(name.own_number, [&] { return start.value_or(file_start{}); }))
            source.number = name.own_number;
        if (start && !start->has_records && is_next_live_file(name.own_number, source, *start))
            return;
        if (found_.rotated.size() >= most_open_)
            source.file = {};
        found_.rotated.push_back({std::move(source), name});
    }

    /// Our writer makes that under a numbered name, and a crash may leave it there.
    [[nodiscard]] bool is_next_live_file(std::uint64_t number, const source_file& source,
                                         const file_start& start) const {
        if (source.number == 0 && number - live_number_ >= most_unlisted && start.number <= number)
            return false; // that is a date
        if (live_number_ != 0)
            return number >= live_number_;
        const posix::file& live = found_.live.file;
        return source.stamp.size != 0 ? start.number != number
                                      : live.is_open() && has_writer(live.descriptor());
    }

    /// A listing may miss a name that is given while it is made.
    void compare_with_new_listing(const listing& before) {
        const listing now = list_names(log_);
        const auto unnumbered = [](const listing& names) {
            return std::ranges::count_if(
                names, [](const auto& one) { return one.second.own_number == 0; });
        };
        found_.is_settled = unnumbered(before) == unnumbered(now);
        for (const auto& [path, name] : now)
            if (before.contains(path))
                continue;
            else if (name.own_number == 0)
                found_.is_settled = false;
            else
                add(path, name);
    }

    void check_names() {
        const source_file& live = found_.live;
        std::uint64_t end_number = live_number_;
        bool is_live_renamed = false;
        std::set<decltype(file_stamp::identity)> seen;
        std::erase_if(found_.rotated, [&](const rotated_file& one) {
            const source_file& source = one.source;
            if (source.number == 0 &&
                stamp_of_regular(source.path).value_or(file_stamp{}).identity !=
                    source.stamp.identity)
                found_.is_settled = false;
            if (source.stamp.identity != live.stamp.identity)
                return !seen.insert(source.stamp.identity).second;
            end_number = source.number;
            is_live_renamed = source.number == 0;
            return true;
        });
        if (live.file.is_open() ? live.has_name(log_) : !stamp_of_regular(log_))
            return;
        found_.is_settled = found_.is_settled && end_number != 0 && !is_live_renamed;
        std::erase_if(found_.rotated, [&](const rotated_file& one) {
            return end_number != 0 && one.source.number >= end_number;
        });
    }

    const fs::path& log_;
    history_scope scope_;
    history found_;
    std::uint64_t live_number_ = 0;
    std::uint64_t first_number_ = 0;
    std::size_t most_open_ = most_open_files();
    bool has_gap_ = false;
};

} // namespace

history open_history(const fs::path& log, history_scope scope) {
    constexpr int most_attempts = 30;
    for (int attempt = 1;; ++attempt) {
        snapshot one(log, scope);
        history found = one.take();
        if (attempt == most_attempts || (found.is_settled && !one.may_be_in_mid_rotation()))
            return found;
        std::this_thread::sleep_for(attempt * 200us);
    }
}

} // namespace aifv::detail
