#include "cli/output_lock.hpp"

#include "logs/writer_locks.hpp"

namespace aifv::cli {
namespace {

/// Under flock(1) the lock is held on our behalf, through a descriptor that we have inherited.
bool was_handed_the_lock(const struct stat& file) {
    for (int descriptor = 0; descriptor < 1024; ++descriptor) {
        struct stat found {};
        if (::fstat(descriptor, &found) == 0 && posix::is_same_file(found, file) &&
            (::fcntl(descriptor, F_GETFD) & FD_CLOEXEC) == 0 &&
            ::flock(descriptor, LOCK_EX | LOCK_NB) == 0)
            return true;
    }
    return false;
}

} // namespace

output_lock::output_lock(const posix::file& output, console& messages) : output_(output) {
    const struct stat status = output.status();
    if (!S_ISREG(status.st_mode))
        return;
    const int flags = ::fcntl(output.descriptor(), F_GETFL);
    posix::file own = output.open_again({}, flags & (O_ACCMODE | O_APPEND | O_SYNC));
    if (!own.is_open())
        own = output.duplicate();
    if (!own.try_lock()) {
        if (was_handed_the_lock(status)) {
            only_marked_ = std::move(own);
            mark(only_marked_);
            return;
        }
        messages.note("stdout", "waiting for another writer of this file");
        posix::system_call([&] { return ::flock(own.descriptor(), LOCK_EX); });
    }
    file_ = std::move(own);
    mark(file_);
    appends_ = (flags & O_APPEND) != 0;
    if (!appends_)
        ::lseek(file_.descriptor(), ::lseek(output.descriptor(), 0, SEEK_CUR), SEEK_SET);
}

void output_lock::mark(const posix::file& written) {
    marked_ = &written;
    detail::mark_as_written(written.descriptor(), true);
}

void output_lock::release() {
    if (marked_ != nullptr)
        detail::mark_as_written(std::exchange(marked_, nullptr)->descriptor(), false);
    if (file_.is_open())
        file_.unlock();
}

void output_lock::pass_place_on() const {
    if (!appends_)
        ::lseek(output_.descriptor(), ::lseek(file_.descriptor(), 0, SEEK_CUR), SEEK_SET);
}

void output_lock::close() {
    release();
    if (file_.is_open())
        file_.close();
}

output_lock::~output_lock() {
    release();
}

} // namespace aifv::cli
