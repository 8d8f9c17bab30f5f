#include "logs/live_file.hpp"

#include "logs/empty_stream.hpp"

#include <cstdlib>

namespace aifv::detail {
namespace {

namespace fs = std::filesystem;

void set_aside(const posix_file& file, std::uint64_t from, const fs::path& path) {
    std::string name = path.string() + ".damaged-XXXXXX";
    posix_file copy(system_call([&] { return ::mkostemp(name.data(), O_CLOEXEC); }));
    try {
        std::vector<std::byte> chunk(std::size_t{64} << 10);
        for (std::size_t size = 0; (size = file.read_at(from, chunk)) != 0; from += size)
            copy.write(std::span(chunk).first(size));
        copy.sync();
        copy.close();
        sync_folder_of(path);
    } catch (...) {
        ::unlink(name.c_str());
        throw;
    }
}

} // namespace

live_file live_file::open(const fs::path& path, const struct stat* model) {
    struct stat found {};
    const bool exists = ::lstat(path.c_str(), &found) == 0;
    if (!exists && model != nullptr)
        return create(path, *model);
    const bool is_device = ::stat(path.c_str(), &found) == 0 && !S_ISREG(found.st_mode);
    return live_file(posix_file(path, (is_device ? O_WRONLY : O_RDWR | O_CREAT) | O_APPEND));
}

live_file live_file::create(const fs::path& path, const struct stat& model) {
    live_file created(posix_file(path, O_RDWR | O_CREAT | O_EXCL | O_APPEND, model.st_mode & 0600));
    created.file_.take_owner_and_mode(model);
    return created;
}

bool live_file::try_lock(const fs::path& path) {
    if (!lock_.is_open()) {
        // A process that has given up its rights may be unable to open the file again.
        posix_file own(
            is_regular() ? ::open(path.c_str(), O_RDWR | O_CLOEXEC | O_NOCTTY | O_NONBLOCK) : -1);
        lock_ = own.is_open() && is_same_file(own.status(), identity_) ? std::move(own)
                                                                       : file_.duplicate();
    }
    if (is_regular() && !lock_.try_lock())
        return false;
    is_locked_ = true;
    unfinished_.reset();
    return true;
}

void live_file::unlock() {
    if (std::exchange(is_locked_, false) && is_regular())
        lock_.unlock();
}

void live_file::disown_lock() {
    lock_ = posix_file();
    is_locked_ = false;
}

void live_file::mend(const fs::path& path) {
    const random_access_input input = file_.random_access();
    if (!unfinished_ || unfinished_->keep != input.size) {
        mend_plan plan = plan_mend(input);
        if (plan.drops_damage)
            set_aside(file_, plan.keep, path);
        if (plan.keep != input.size)
            file_.truncate(plan.keep);
        if (plan.keep == 0) // an empty file is no stream
            plan.ending = empty_stream();
        unfinished_ = std::move(plan);
    }
    try {
        file_.write(unfinished_->ending);
    } catch (const std::system_error&) {
        file_.truncate(unfinished_->keep);
        throw;
    }
    unfinished_.reset();
}

void live_file::close() {
    live_file closing = std::exchange(*this, {});
    // The first close of any descriptor is the one that hears of a failed write.
    closing.unlock();
    if (closing.file_.is_open())
        closing.file_.close();
}

} // namespace aifv::detail
