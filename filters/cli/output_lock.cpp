#include "cli/output_lock.hpp"

namespace aifv::cli {
namespace {

using detail::posix_file;

/// A lock belongs to an open file. The shell's may be shared with the other writer, and may outlive
/// us, so where possible the file is opened anew.
posix_file open_anew(const posix_file& output) {
    const std::string name = "/proc/self/fd/" + std::to_string(output.descriptor());
    posix_file own(::open(name.c_str(), O_WRONLY | O_APPEND | O_CLOEXEC));
    return own.is_open() ? std::move(own) : output.duplicate();
}

/// Under flock(1) the lock is held on our behalf, through a descriptor that we have inherited.
bool was_handed_the_lock(const struct stat& file) {
    for (int descriptor = 0; descriptor < 1024; ++descriptor) {
        struct stat found {};
        if (::fstat(descriptor, &found) == 0 && detail::is_same_file(found, file) &&
            (::fcntl(descriptor, F_GETFD) & FD_CLOEXEC) == 0 &&
            ::flock(descriptor, LOCK_EX | LOCK_NB) == 0)
            return true;
    }
    return false;
}

} // namespace

output_lock::output_lock(const posix_file& output, console& messages) {
    const struct stat status = output.status();
    if (!S_ISREG(status.st_mode))
        return;
    posix_file own = open_anew(output);
    if (!own.try_lock()) {
        if (was_handed_the_lock(status))
            return;
        messages.note("stdout", "waiting for another writer of this file");
        detail::system_call([&] { return ::flock(own.descriptor(), LOCK_EX); });
    }
    file_ = std::move(own);
}

output_lock::~output_lock() {
    if (file_.is_open())
        file_.unlock();
}

} // namespace aifv::cli
