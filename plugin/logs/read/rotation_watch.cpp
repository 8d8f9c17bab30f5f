#include "logs/read/rotation_watch.hpp"

#include "logs/file_number.hpp"
#include "query/foreign_formats.hpp"

namespace aifv::detail {
namespace {

namespace fs = std::filesystem;

bool has_name(const posix::file& file, const fs::path& path) {
    const std::optional<posix::file_facts> named = posix::facts_of(path);
    return file.is_open() && named && named->is_same_file(file.facts());
}

std::vector<log_part> try_to_list(const fs::path& name) {
    try {
        return name.empty() ? std::vector<log_part>{} : list_rotated(name);
    } catch (const std::system_error&) { // a folder that cannot be listed, or not yet
        return {};
    }
}

bool is_later(const timespec& left, const timespec& right) {
    return std::tie(left.tv_sec, left.tv_nsec) > std::tie(right.tv_sec, right.tv_nsec);
}

bool can_be_read(const posix::file& file) {
    std::array<std::uint8_t, foreign_sample_size> head{};
    const byte_view start =
        std::span(head).first(file.read_at(0, std::as_writable_bytes(std::span(head))));
    return could_be_marker(start) || may_have_lines(start);
}

} // namespace

rotation_baseline baseline_of(const fs::path& name) {
    rotation_baseline now;
    ::clock_gettime(CLOCK_REALTIME, &now.time);
    const std::vector<log_part> rotated = try_to_list(name);
    now.last_number = rotated.empty() ? 0 : rotated.back().number;
    return now;
}

rotation_watch::rotation_watch(fs::path name, const posix::file& current,
                               const rotation_baseline& baseline, notifier notify)
    : name_(std::move(name)), notify_(std::move(notify)), start_(baseline.time) {
    const std::uint64_t own = current.is_open() ? read_file_start(current).number : 0;
    knows_number_ = own != 0;
    next_number_ = 1 + (knows_number_ ? own : baseline.last_number);
}

posix::file rotation_watch::take(posix::file next, std::uint64_t number,
                                 const posix::file& current) {
    // A file that has not told its number may have got the next one.
    if (const std::uint64_t due = next_number_ + (current.is_open() && !knows_number_ ? 1 : 0);
        number > due)
        notify_(weight::warning, std::to_string(number - due) +
                                     " rotated files were deleted before they could be read");
    knows_number_ = number != 0;
    next_number_ = knows_number_ ? number + 1 : next_number_;
    return next;
}

posix::file rotation_watch::successor_of(const posix::file& current) {
    if (name_.empty() || has_name(current, name_))
        return posix::file();
    // In this order: if no later file has been rotated after this is open, then this comes next.
    posix::file live = open_regular(name_);
    const std::vector<log_part> rotated = try_to_list(name_);
    const auto own = std::ranges::find_if(
        rotated, [&](const log_part& part) { return has_name(current, part.path); });
    const bool is_listed = own != rotated.end();
    if (is_listed && own->number != 0) {
        knows_number_ = true;
        next_number_ = own->number + 1;
    }

    const timespec changed = current.is_open() ? current.status().st_mtim : start_;
    std::string unreadable;
    for (auto later = is_listed ? own + 1 : rotated.begin(); later != rotated.end(); ++later) {
        if (later->number != 0 && later->number < next_number_)
            continue;
        posix::file next = open_regular(later->path);
        // A file without records is the next live one, which is made under a numbered name.
        if (!next.is_open() || !read_file_start(next).has_records ||
            (later->number == 0 && !is_listed && !is_later(next.status().st_mtim, changed)))
            continue;
        if (!has_name(next, later->path))
            return posix::file();
        if (!can_be_read(next)) {
            unreadable += (unreadable.empty() ? "" : ", ") + later->path.string();
            continue;
        }
        live = std::move(next);
        if (later->number != 0)
            return take(std::move(live), later->number, current);
        break;
    }
    if (!live.is_open() || live.facts().size == 0)
        return posix::file();
    if (!unreadable.empty())
        notify_(weight::warning,
                "is not read, since it is not aifv's or plain text: " + unreadable);
    const std::uint64_t number = read_file_start(live).number;
    if (!current.is_open())
        notify_(weight::note, "has appeared; following the new file");
    else if (number == 0 && !(is_listed && own->number != 0))
        notify_(weight::note, "has been replaced; following the new file");
    return take(std::move(live), number, current);
}

} // namespace aifv::detail
