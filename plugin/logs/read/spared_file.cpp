#include "logs/read/spared_file.hpp"

#include "logs/writer_locks.hpp"

#include <atomic>
#include <mutex>

namespace aifv::detail {
namespace {

// Most processes never put one by, and so never take the mutex.
std::atomic<bool> has_put_by{false};
std::mutex put_by_mutex;

struct spare {
    posix::file file;
    bool is_duplicate; ///< Then it shares the caller's place in the file, and must not be used.
};

std::vector<spare>& put_by() {
    static auto& files = *new std::vector<spare>; // readers may be static objects themselves
    return files;
}

/// Not open if there is none.
posix::file take_put_by(const std::optional<posix::file_facts>& wanted) {
    const std::lock_guard held(put_by_mutex);
    for (spare& one : put_by())
        if (wanted && !one.is_duplicate && one.file.is_open() &&
            one.file.facts().is_same_file(*wanted) &&
            ::lseek(one.file.descriptor(), 0, SEEK_SET) == 0)
            return std::move(one.file);
    return posix::file();
}

} // namespace

spared_file spared_file::open(const std::filesystem::path& path, int flags) {
    posix::file own = has_put_by ? take_put_by(posix::facts_of(path)) : posix::file();
    return {own.is_open() ? std::move(own) : posix::file(path, flags), false};
}

spared_file spared_file::copy_of(int descriptor) {
    // Duplicates would pile up.
    if (const std::optional<posix::file_facts> facts = posix::facts_of(descriptor, nullptr);
        facts && facts->is_regular && may_hold_record_lock(descriptor)) {
        try {
            spared_file own = open("/proc/self/fd/" + std::to_string(descriptor), O_RDONLY);
            if (::lseek(own.descriptor(), ::lseek(descriptor, 0, SEEK_CUR), SEEK_SET) >= 0)
                return own;
        } catch (const std::system_error&) { // then it has to be a duplicate
        }
    }
    return {duplicate_of(descriptor), true};
}

spared_file::~spared_file() {
    const bool must_stay = is_open() && may_hold_record_lock(descriptor());
    if (!is_open() || (!must_stay && !has_put_by))
        return;
    const std::lock_guard held(put_by_mutex);
    std::erase_if(put_by(), [](const spare& one) {
        return !one.file.is_open() || !may_hold_record_lock(one.file.descriptor());
    });
    try {
        put_by().reserve(put_by().size() + 1);
        if (must_stay)
            put_by().push_back({std::move(static_cast<posix::file&>(*this)), is_duplicate_});
    } catch (const std::bad_alloc&) { // a lost descriptor is better than a lost lock
        release();
    }
    has_put_by = !put_by().empty();
}

} // namespace aifv::detail
