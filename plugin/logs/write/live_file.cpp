#include "logs/write/live_file.hpp"

#include "logs/file_number.hpp"

namespace aifv::detail {

namespace fs = std::filesystem;

live_file::live_file(posix::file opened, const log_file_params& settings, writer_family family,
                     company expected, lock_support locks)
    : file_(std::move(opened)), identity_(file_.facts()), company_(expected),
      locks_(file_.descriptor(), family, locks),
      stream_(file_, {settings.compression, settings.fsync, is_regular()}) {
    if (!is_regular())
        locks_.tie_to_process();
}

live_file::~live_file() {
    locks_.leave();
}

writer_locks::turn live_file::take_turn() {
    const bool needs_none = is_alone() && (locks_.has_joined() || !is_regular());
    return writer_locks::turn(needs_none ? nullptr : &locks_);
}

void live_file::join() {
    if (is_regular())
        locks_.join();
}

void live_file::prepare(const fs::path& path, std::uint64_t number) {
    if (!is_regular())
        return;
    number_ = file_.facts().size == 0 ? number : read_file_start(file_).number;
    const bool is_first = !has_others();
    stream_.check_dictionary(path, is_first);
    if (!is_first)
        return;
    stream_.mend(path, number_, stream_appender::foreign_file::refuse);
    stream_.name_dictionary();
}

live_file::change live_file::catch_up(std::uint64_t size, const fs::path& path) {
    if (!follows_others()) {
        if (!stream_.knows_end())
            stream_.assume_ended();
        return change::none;
    }
    if (stream_.knows_end() && size == stream_.size())
        return change::none;
    change found = size == stream_.size() ? change::none : change::added_to;
    if (stream_.knows_end() && (is_alone() || size < stream_.size()))
        found = change::tampered_with;
    stream_.probe_for_room(size);
    // The file was ours. It has lost its start if it was emptied just before a write, or by `echo
    // >`.
    if (found == change::tampered_with || !stream_.catch_up(size))
        stream_.mend(path, number_, stream_appender::foreign_file::take_for_damage);
    return found;
}

void live_file::append(std::string_view text) {
    stream_.append(text, keeps_whole_ ? then::finish : then::flush);
}

void live_file::end_stream(ending when, const fs::path& path) {
    join();
    if (when == ending::if_last && !is_alone() && follows_others() && locks_.has_living_others())
        return;
    catch_up(file_.facts().size, path);
    if (stream_.has_open_stream())
        stream_.append({}, then::finish);
}

void live_file::close() {
    locks_.leave();
    file_.close();
}

void live_file::before_fork(const fs::path& path) {
    company_ = company::others;
    if (!locks_.are_tied_to_process())
        for_child_ = file_.open_again(path, O_RDWR | O_APPEND);
    if (!for_child_.is_open())
        locks_.tie_to_process();
    if (is_regular() && locks_.are_supported())
        return;
    // Nobody could catch up here, so each process keeps to whole streams.
    keeps_whole_ = is_unguarded_ = true;
    stream_.forbid_truncation();
    if (stream_.has_open_stream())
        stream_.append({}, then::finish);
}

void live_file::in_parent() {
    for_child_ = posix::file();
    locks_.renew();
}

void live_file::in_child() {
    if (for_child_.is_open())
        file_.become(std::move(for_child_));
    locks_.disown();
    is_inherited_ = true;
}

bool live_file::has_lost_descriptor() {
    if (!is_inherited_)
        return false;
    const std::optional<posix::file_facts> now = posix::facts_of(file_.descriptor(), nullptr);
    if (now ? now->is_same_file(identity_) : errno != EBADF)
        return false;
    locks_.disown();
    file_.release();
    return true;
}

} // namespace aifv::detail
