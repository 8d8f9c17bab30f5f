#include "logs/read/rotation_watch.hpp"

#include "logs/names.hpp"

namespace aifv::detail {
namespace {

namespace fs = std::filesystem;
using namespace std::chrono_literals;
using state = followed_file::state;

file_start start_of(const source_file& source) {
    return source.file.is_open() ? read_file_start(source.file) : file_start{};
}

file_stamp stamp_of(const fs::path& path) {
    struct stat status {};
    return ::stat(path.c_str(), &status) == 0 ? file_stamp::of(status) : file_stamp{};
}

source_file same_file_again(const source_file& source) {
    return {.path = source.path, .file = spared_file::copy_of(source.file.descriptor())};
}

} // namespace

std::deque<file_part> as_parts(std::deque<source_file> files, std::optional<std::uint64_t> due) {
    const fs::path log = link_target(files.back().path);
    std::deque<file_part> parts;
    for (source_file& source : files) {
        const std::uint64_t number = source.is_rotated ? source.number : start_of(source).number;
        parts.push_back({std::move(source)});
        if (number == 0)
            continue;
        std::uint64_t first = due.value_or(number);
        while (first < number &&
               posix::facts_of(numbered_name(log, first))) // a name that was taken
            ++first;
        parts.back().missing_before = number - std::min(number, first);
        due = number + 1;
    }
    return parts;
}

history rotation_watch::look(history_scope scope) const {
    try {
        return open_history(name_, scope);
    } catch (const std::system_error& failure) {
        if (const int code = failure.code().value(); code != EACCES && code != ENOENT)
            throw;
        return {.live = {.path = name_, .file = open_regular(name_)}};
    }
}

void rotation_watch::remember(history& found) {
    next_number_ = std::max(next_number_, start_of(found.live).number);
    for (rotated_file& file : found.rotated) {
        next_number_ = std::max(next_number_, file.source.number + 1);
        known_.add(file);
    }
}

/// A log may stay empty for hours after it has been rotated, and looking costs a listing.
bool rotation_watch::has_changed_since_last_look() {
    const std::array now{stamp_of(posix::folder_of(name_)), stamp_of(name_)};
    if (now == last_seen_ && clock::now() < next_look_)
        return false;
    // Dates of change are coarse, so a recent one does not show the next change.
    const bool is_recent =
        std::chrono::system_clock::now().time_since_epoch() - now[0].changed < 50ms;
    last_seen_ = is_recent ? std::nullopt : std::optional(now);
    next_look_ = clock::now() + 1s;
    return true;
}

std::deque<file_part> rotation_watch::successors_of(const followed_file& current) {
    if (current.is == state::renamed && !has_changed_since_last_look())
        return {};
    try {
        std::deque<file_part> found;
        if (!name_.empty()) {
            found = find_successors(current);
        } else if (current.is == state::truncated) {
            found.push_back({same_file_again(current.source)});
            tell_of_move(current, false, false);
        }
        failing_since_.reset();
        return found;
    } catch (const std::system_error& failure) {
        // A rotator may make a file first, and give it its owner next.
        last_seen_.reset();
        failing_since_ = failing_since_.value_or(clock::now());
        if (clock::now() - *failing_since_ > 1s) {
            notify_(weight::note, "its next file cannot be opened, and is waited for: " +
                                      failure.code().message());
            failing_since_ = clock::time_point::max();
        }
        return {};
    }
}

/// Takes out what the followed file has been renamed, copied or compressed to. `number` is its own.
std::optional<rotated_file> rotation_watch::take_copy(const followed_file& current,
                                                      std::uint64_t number,
                                                      std::vector<rotated_file>& files) {
    const auto identity = current.source.file.is_open()
                              ? file_stamp::of(current.source.file.status()).identity
                              : file_stamp{}.identity;
    const auto is_itself = [&](const rotated_file& file) {
        return file.source.stamp.identity == identity;
    };
    const auto is_copy = [&](rotated_file& file) {
        if (current.opening.empty() || is_itself(file) ||
            (file.source.number != 0 && number != 0 && file.source.number != number))
            return false;
        const std::string& opening = opening_of(file, preview_);
        // Only a file that keeps its name can have grown since it was read.
        return !opening.empty() && (current.is == state::renamed && !file.fault
                                        ? opening == current.opening
                                        : start_alike(opening, current.opening));
    };
    auto found =
        current.is == state::renamed ? std::ranges::find_if(files, is_itself) : files.end();
    if (found == files.end()) {
        std::ranges::stable_sort(
            files, {}, [](const rotated_file& file) { return file.source.stamp.changed; });
        found = std::ranges::find_if(files, is_copy);
    }
    if (found == files.end())
        return std::nullopt;
    rotated_file copy = std::move(*found);
    files.erase(found);
    // It may be being compressed.
    std::vector<rotated_file> others;
    for (rotated_file& file : files)
        if (file.name.tag.text != copy.name.tag.text ||
            !start_alike(opening_of(file, preview_), opening_of(copy, preview_)))
            others.push_back(std::move(file));
    files = std::move(others);
    return copy;
}

/// Between copying and truncating, the live file's lines are there twice. The copy stays unknown,
/// so it is found again once the live file has been truncated.
void rotation_watch::drop_copies_of_live(history& found) {
    std::optional<std::string> live;
    std::vector<rotated_file> others;
    for (rotated_file& file : found.rotated) {
        const file_stamp& own = file.source.stamp;
        const file_stamp& lives = found.live.stamp;
        const bool may_be_copy = file.source.number == 0 && own.size != 0 && own.size <= lives.size;
        if (may_be_copy && !live)
            live = preview_.take_sample(found.live, {}, opening_size).text;
        // A log may also write the same lines again, but not with the same times.
        if (!may_be_copy || !live.value().starts_with(opening_of(file, preview_)) ||
            format_of_name(file.name.name) != format_of_name(name_.filename().string()) ||
            !(own.changed > lives.changed ||
              (own.size < lives.size && first_time_of(file, preview_))))
            others.push_back(std::move(file));
    }
    found.live.content.reset();
    found.rotated = std::move(others);
}

/// Whether what the file holds now is in one of these.
bool rotation_watch::is_among(const source_file& source, const std::string& opening,
                              std::vector<rotated_file>& files) {
    const auto identity = file_stamp::of(source.file.status()).identity;

    return std::ranges::any_of(files, [&](rotated_file& file) {
        return file.source.stamp.identity == identity ||
               (!opening.empty() && opening_of(file, preview_) == opening);
    });
}

/// For a file of which no rotated form has been found. Our writer's numbers show any loss
/// themselves.
void rotation_watch::tell_of_move(const followed_file& current, bool has_numbers,
                                  bool is_behind) const {
    if (current.is == state::truncated)
        notify_(weight::note, "file truncated");
    else if (!current.source.file.is_open())
        notify_(weight::note, "has appeared; following the new file");
    else if (current.is == state::renamed && !has_numbers)
        notify_(weight::note, "has been replaced; following the new file");
    if (current.is != state::unread && !current.opening.empty() && !has_numbers && is_behind)
        notify_(
            weight::warning,
            "its old file has gone, so later ones may have been deleted before they could be read");
}

std::deque<file_part> rotation_watch::find_successors(followed_file current) {
    source_file& source = current.source;
    const file_start own = start_of(source);
    next_number_ = std::max(next_number_, own.number);
    const bool has_its_number = own.number == next_number_ &&
                                source.has_name(numbered_name(link_target(name_), own.number));
    history found = look({next_number_, has_its_number});
    const bool has_name = source.file.is_open() && found.live.file.is_open() &&
                          found.live.file.facts().is_same_file(source.file.facts());
    if (!found.is_settled || (current.is == state::renamed && has_name))
        return {};
    if (!has_its_number)
        known_.remove_known(found.rotated);
    for (rotated_file& file : found.rotated)
        const borrowed_file can_be_opened(file.source);

    // Only now, since it may have grown before a copy in the listing was made.
    source.content.reset();
    const std::string opening_now = source.file.is_open() && !has_its_number
                                        ? preview_.take_sample(source, {}, opening_size).text
                                        : current.opening;
    if (current.is != state::truncated)
        current.opening = opening_now;

    // What an unread or a truncated file holds now is new, and is read in its turn under its new
    // name.
    const bool is_unlisted =
        current.is != state::renamed && !has_name && !is_among(source, opening_now, found.rotated);
    if (current.is == state::unread && !has_name && (is_unlisted || current.unread != 0))
        return {};
    std::optional<rotated_file> copy = current.is == state::unread && !has_name
                                           ? std::nullopt
                                           : take_copy(current, own.number, found.rotated);
    drop_copies_of_live(found);
    const bool has_rotated_text = std::ranges::any_of(
        found.rotated, [](const rotated_file& file) { return file.source.stamp.size != 0; });
    const file_start live = start_of(found.live);
    if (current.is != state::truncated && !has_rotated_text && (has_name || !live.has_records))
        return {};
    if (!copy)
        tell_of_move(current, live.number != 0, has_rotated_text);

    // A file that has not told its number may have got the next one.
    const std::uint64_t copy_number = copy ? copy->source.number : 0;
    const std::uint64_t due =
        copy_number != 0 ? copy_number + 1 : next_number_ + (own.has_records ? 1 : 0);
    remember(found);
    next_number_ = std::max(next_number_, copy_number + 1);
    if (copy && current.is != state::unread) {
        known_.add(*copy);
    } else if (!copy && current.is == state::renamed) { // it may come back compressed
        rotated_file gone;
        gone.opening = current.opening;
        known_.add(gone);
    }
    std::deque<file_part> parts =
        as_parts(put_in_order(std::move(found), coverage::latest, preview_, notify_), due);
    if (is_unlisted)
        parts.insert(parts.end() - 1, {same_file_again(source)});
    if (copy && current.is == state::truncated && copy->source.open()) {
        const slice rest = slice_of(copy->source, {current.unread}, preview_.query());
        parts.push_front({std::move(copy->source), rest});
    }
    return parts;
}

} // namespace aifv::detail
