#include "logs/writer_locks.hpp"

#include <aifv/log_reader.hpp>

#include "logs/posix_file.hpp"

#include <atomic>
#include <chrono>
#include <optional>
#include <thread>

#include <pthread.h>

namespace aifv::detail {
namespace {

using namespace std::chrono_literals;

// The bytes that are locked. Every release must agree on them.
constexpr std::int64_t turn_byte = std::int64_t{1} << 62;
constexpr std::int64_t living_byte = turn_byte + 2;
constexpr std::int64_t plain_writer_byte = turn_byte + 3;
constexpr std::int64_t first_family_byte = turn_byte + 4;
constexpr std::int64_t families = std::int64_t{1} << 48;
static_assert(sizeof(off_t) == sizeof turn_byte);

#ifdef F_OFD_SETLK
constexpr int set_for_open_file = F_OFD_SETLK;
constexpr int get_for_open_file = F_OFD_GETLK;
#else // which the system refuses, so that the process's locks take over
constexpr int set_for_open_file = -1;
constexpr int get_for_open_file = -1;
#endif

/// Locks of the process do not keep its own threads apart.
pthread_mutex_t process_mutex = PTHREAD_MUTEX_INITIALIZER;

struct flock range(int type, std::int64_t start, std::int64_t end) {
    struct flock made {};
    made.l_type = static_cast<short>(type);
    made.l_whence = SEEK_SET;
    made.l_start = start;
    made.l_len = end - start;
    return made;
}

/// Release 2.0 and the command keep others out with flock(2). NFS, SMB and the BSDs turn that into
/// a record lock on the whole file, which meets ours by itself. Elsewhere we must take one too.
bool needs_flock([[maybe_unused]] int descriptor) {
#ifdef __linux__
    return !posix::is_on_network(descriptor);
#else
    return false;
#endif
}

/// On a volume without such locks, nobody else can have one.
bool try_flock(int descriptor, int kind) {
    return ::flock(descriptor, kind | LOCK_NB) == 0 || errno != EWOULDBLOCK;
}

/// fcntl(2), which it repeats for so long while the system has no lock to give.
bool control_locks(int descriptor, int command, struct flock& lock,
                   std::chrono::milliseconds patience) {
    for (std::chrono::milliseconds waited{0}, pause{1};;
         waited += pause, pause = 1ms + waited / 4) {
        if (::fcntl(descriptor, command, &lock) == 0)
            return true;
        if ((errno != ENOLCK && errno != EINTR) || waited >= patience)
            return false;
        std::this_thread::sleep_for(pause);
    }
}

[[noreturn]] void refuse() {
    throw std::system_error(EWOULDBLOCK, std::generic_category());
}

} // namespace

writer_family new_writer_family() {
    static std::atomic<std::uint64_t> made{0};
    auto mixed =
        static_cast<std::uint64_t>(std::chrono::system_clock::now().time_since_epoch().count());
    for (const auto more : {static_cast<std::uint64_t>(::getpid()), ++made})
        mixed = (mixed ^ mixed >> 29) * 0x9E3779B97F4A7C15 + more;
    return writer_family{1 + mixed % (families - 1)};
}

std::int64_t writer_locks::family_byte() const {
    return first_family_byte + static_cast<std::int64_t>(family_);
}

bool writer_locks::control(int command, struct flock& lock) const {
    return control_locks(descriptor_, command, lock,
                         support() == lock_support::present   ? 5000ms
                         : support() == lock_support::unknown ? 100ms
                                                              : 0ms);
}

bool writer_locks::set(owner by, std::int64_t byte, int type) const {
    struct flock wanted = range(type, byte, byte + 1);
    return control(by == owner::open_file ? set_for_open_file : F_SETLK, wanted);
}

bool writer_locks::is_taken(owner by, std::int64_t start, std::int64_t end) const {
    struct flock found = range(F_WRLCK, start, end);
    return start < end && control(by == owner::open_file ? get_for_open_file : F_GETLK, found) &&
           found.l_type != F_UNLCK;
}

writer_locks::turn::turn(writer_locks* locks) : locks_(locks) {
    if (locks == nullptr)
        return;
    holds_process_mutex_ = locks->owner_ == owner::process;
    if (holds_process_mutex_)
        ::pthread_mutex_lock(&process_mutex);
    try {
        locks->wait_for_turn();
    } catch (const std::system_error&) {
        if (holds_process_mutex_)
            ::pthread_mutex_unlock(&process_mutex);
        throw;
    }
}

writer_locks::turn::~turn() {
    if (locks_ != nullptr && locks_->are_supported())
        locks_->set(locks_->owner_, turn_byte, F_UNLCK);
    if (holds_process_mutex_)
        ::pthread_mutex_unlock(&process_mutex);
}

/// It polls. A queue in the kernel would hand the lock to a waiter that may not be running, and
/// hold up all the others. It would also pass the lock on after every record, and each change of
/// writer costs a catch-up.
void writer_locks::wait_for_turn() {
    std::optional<std::chrono::steady_clock::time_point> start;
    while (are_supported() && !set(owner_, turn_byte, F_WRLCK)) {
        if (errno == ENOLCK && support_ == lock_support::present) // others may still have theirs
            throw std::system_error(errno, std::generic_category());
        if (errno != EAGAIN && errno != EACCES && errno != EINTR) {
            owner_ = owner_ == owner::open_file ? owner::process : owner::nobody;
            continue;
        }
        const auto now = std::chrono::steady_clock::now();
        const std::chrono::nanoseconds waited = now - *(start = start.value_or(now));
        if (waited > 10ms && is_taken(owner_, turn_byte - 1, turn_byte))
            refuse(); // that is no turn, but a lock on the whole file
        std::this_thread::sleep_for(std::min<std::chrono::nanoseconds>(100us + waited / 32, 50ms));
    }
    if (are_supported())
        support_ = lock_support::present;
}

void writer_locks::join() {
    if (has_joined_ && owner_ != owner::process)
        return;
    // A process may have lost its locks without knowing, so it looks again each time.
    const bool has_strangers = is_taken(owner_, first_family_byte, family_byte()) ||
                               is_taken(owner_, family_byte() + 1, first_family_byte + families);
    const bool excludes_by_flock = !are_supported() && family_ != writer_family::shared;
    if (has_strangers || (!has_joined_ && needs_flock(descriptor_) &&
                          !try_flock(descriptor_, excludes_by_flock ? LOCK_EX : LOCK_SH)))
        refuse();
    set(owner_, family_byte(), F_RDLCK);
    has_joined_ = true;
    renew();
}

void writer_locks::renew() const {
    if (has_joined_)
        set(owner::process, living_byte, F_RDLCK);
}

// Closing is not enough: a child that has not reached exec() yet still has the open file.
void writer_locks::leave() {
    if (!std::exchange(has_joined_, false))
        return;
    if (owner_ == owner::open_file || !has_others())
        ::flock(descriptor_, LOCK_UN);
    set(owner_, family_byte(), F_UNLCK);
    set(owner::process, living_byte, F_UNLCK);
}

bool writer_locks::has_others() const {
    return is_taken(owner_, first_family_byte, first_family_byte + families);
}

bool writer_locks::has_living_others() const {
    return is_taken(owner::process, living_byte, living_byte + 1);
}

void writer_locks::tie_to_process() {
    if (owner_ != owner::open_file)
        return;
    owner_ = owner::process;
    if (has_joined_) {
        set(owner::process, family_byte(), F_RDLCK);
        set(owner::open_file, family_byte(), F_UNLCK);
    }
}

void mark_as_written(int descriptor, bool is_written) {
    // Where the writer's flock(2) covers the whole file, gaps on both sides make the mark stand
    // out.
    if (is_written && !needs_flock(descriptor))
        for (const std::int64_t byte : {plain_writer_byte - 1, plain_writer_byte + 1}) {
            struct flock gap = range(F_UNLCK, byte, byte + 1);
            control_locks(descriptor, set_for_open_file, gap, 20ms);
        }
    // A descriptor that is only for writing can have only this kind of lock.
    for (const int command : {set_for_open_file, F_SETLK}) {
        struct flock mark =
            range(is_written ? F_WRLCK : F_UNLCK, plain_writer_byte, plain_writer_byte + 1);
        if (control_locks(descriptor, command, mark, 20ms) || errno != EINVAL)
            return;
    }
}

bool has_writer(int descriptor) {
    // Asked for the open file, the answer takes in this process's own locks too.
    for (const int command : {get_for_open_file, F_GETLK}) {
        struct flock found = range(F_WRLCK, living_byte, first_family_byte + families);
        // Another program's lock gets this far only by covering the whole file.
        if (control_locks(descriptor, command, found, 3ms) && found.l_type != F_UNLCK &&
            found.l_start >= turn_byte && found.l_len != 0)
            return true;
    }
    return false;
}

bool may_hold_record_lock(int descriptor) {
    struct flock found = range(F_WRLCK, 0, turn_byte);
    return ::fcntl(descriptor, get_for_open_file, &found) == 0 && found.l_type != F_UNLCK &&
           found.l_pid > 0;
}

} // namespace aifv::detail

bool aifv::is_being_written(int descriptor) {
    return detail::has_writer(descriptor);
}
