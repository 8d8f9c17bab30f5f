#include "logs/read/spared_file.hpp"

#include "logs/writer_locks.hpp"

#include <atomic>
#include <mutex>

namespace aifv::detail {
namespace {

// Most processes never put one by, and so never take the mutex.
std::atomic<bool> has_put_by{false};
std::mutex put_by_mutex;

std::vector<posix::file>& put_by() {
    static auto& files = *new std::vector<posix::file>; // readers may be static objects themselves
    return files;
}

/// One of that file, at this place in it. Not open if there is none.
posix::file take_put_by(const std::optional<posix::file_facts>& wanted, off_t place) {
    const std::lock_guard held(put_by_mutex);
    for (posix::file& one : put_by())
        if (wanted && one.is_open() && one.facts().is_same_file(*wanted) &&
            ::lseek(one.descriptor(), place, SEEK_SET) == place)
            return std::move(one);
    return posix::file();
}

} // namespace

spared_file spared_file::open(const std::filesystem::path& path, int flags) {
    posix::file spare = has_put_by ? take_put_by(posix::facts_of(path), 0) : posix::file();
    return spared_file(spare.is_open() ? std::move(spare) : posix::file(path, flags));
}

spared_file spared_file::copy_of(int descriptor) {
    posix::file spare = has_put_by ? take_put_by(posix::facts_of(descriptor, nullptr),
                                                 ::lseek(descriptor, 0, SEEK_CUR))
                                   : posix::file();
    return spared_file(spare.is_open() ? std::move(spare) : duplicate_of(descriptor));
}

spared_file::~spared_file() {
    const bool must_stay = is_open() && holds_record_lock(descriptor());
    if (!is_open() || (!must_stay && !has_put_by))
        return;
    const std::lock_guard held(put_by_mutex);
    std::erase_if(put_by(), [](const posix::file& one) {
        return !one.is_open() || !holds_record_lock(one.descriptor());
    });
    try {
        if (must_stay)
            put_by().push_back(std::move(static_cast<posix::file&>(*this)));
    } catch (const std::bad_alloc&) { // a lost descriptor is better than a lost lock
        release();
    }
    has_put_by = !put_by().empty();
}

} // namespace aifv::detail
