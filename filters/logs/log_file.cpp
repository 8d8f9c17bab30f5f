#include <aifv/log_file.hpp>

#include <aifv/filters.hpp>

#include "posix_file.hpp"

#include <array>

#include <sys/file.h>

namespace aifv {
namespace {

using detail::posix_file;
using detail::system_call;

posix_file open_alone(const std::filesystem::path& path) {
    posix_file file(path, O_RDWR | O_CREAT | O_APPEND);
    if (!S_ISREG(file.status().st_mode))
        throw error(error_kind::sink_failed, 0, path.string() + " is not a regular file");
    system_call([&] {
        const int result = ::flock(file.descriptor(), LOCK_EX | LOCK_NB);
        if (result != 0 && errno == EWOULDBLOCK)
            throw error(error_kind::sink_failed, 0, path.string() + " has another writer");
        return result;
    });
    return file;
}

void set_aside(const posix_file& file, std::uint64_t from, const std::filesystem::path& path) {
    std::string name = path.string() + ".damaged-XXXXXX";
    const posix_file copy(system_call([&] { return ::mkostemp(name.data(), O_CLOEXEC); }));
    std::vector<std::byte> chunk(std::size_t{64} << 10);
    for (std::size_t size = 0; (size = file.read_at(from, chunk)) != 0; from += size)
        copy.write(std::span(chunk).first(size));
    copy.sync();
    detail::sync_folder_of(path);
}

/// Leaves the file whole, with an end marker. A crash at any step leaves a file that mends again.
void mend(const posix_file& file, const std::filesystem::path& path) {
    const random_access_input input = file.random_access();
    mend_plan plan = plan_mend(input);
    if (plan.drops_damage)
        set_aside(file, plan.keep, path);
    if (plan.keep != input.size)
        system_call([&] { return ::ftruncate(file.descriptor(), static_cast<off_t>(plan.keep)); });
    if (plan.keep == 0) { // an empty file is no stream
        plan.ending.resize(compress_bound(0));
        plan.ending.resize(compress({}, plan.ending));
    }
    file.write(plan.ending);
}

struct file_sink {
    using char_type = char;
    struct category : boost::iostreams::sink_tag, boost::iostreams::flushable_tag {};

    std::streamsize write(const char* data, std::streamsize count) {
        file.write(std::as_bytes(std::span(data, static_cast<std::size_t>(count))));
        size += static_cast<std::uint64_t>(count);
        return count;
    }
    [[nodiscard]] bool flush() const {
        if (syncs)
            system_call([&] { return ::fdatasync(file.descriptor()); });
        return true;
    }

    posix_file file;
    std::uint64_t size = 0;
    bool syncs = false;
};

} // namespace

class log_file::buffer : public std::streambuf {
public:
    buffer(const std::filesystem::path& path, const log_file_params& settings)
        : compressor_(settings.compression) {
        try {
            sink_.file = open_alone(path);
            mend(sink_.file, path);
            sink_.size = static_cast<std::uint64_t>(sink_.file.status().st_size);
            sink_.syncs = settings.fsync;
            if (settings.fsync) {
                sink_.file.sync();
                detail::sync_folder_of(path);
            }
        } catch (const error&) {
            throw;
        } catch (const std::system_error& cause) {
            throw error(error_kind::sink_failed, 0, path.string() + ": " + cause.what());
        }
        setp(area_.data(), area_.data() + area_.size());
    }

    void close() {
        if (!is_open())
            return;
        try {
            pass_on();
            if (has_written_)
                compressor_.close(sink_, std::ios_base::out);
        } catch (...) {
            release();
            throw;
        }
        release();
    }

    [[nodiscard]] std::uint64_t size() const { return sink_.size; }
    [[nodiscard]] std::exception_ptr failure() const { return compressor_.failure(); }

protected:
    int_type overflow(int_type next) override {
        if (!is_open())
            return traits_type::eof();
        pass_on();
        return next == traits_type::eof() ? 0 : sputc(traits_type::to_char_type(next));
    }

    int sync() override {
        if (is_open()) {
            pass_on();
            compressor_.flush(sink_);
        }
        return 0;
    }

private:
    [[nodiscard]] bool is_open() const { return sink_.file.descriptor() >= 0; }

    void pass_on() {
        const std::streamsize size = pptr() - pbase();
        if (size == 0)
            return;
        has_written_ = true;
        compressor_.write(sink_, pbase(), size);
        setp(pbase(), epptr());
    }

    void release() {
        sink_.file = posix_file();
        setp(nullptr, nullptr);
    }

    compressor compressor_;
    file_sink sink_;
    bool has_written_ = false;
    std::array<char, 8192> area_{};
};

log_file::log_file(const std::filesystem::path& path, const log_file_params& settings)
    : std::ostream(nullptr), buffer_(std::make_unique<buffer>(path, settings)) {
    rdbuf(buffer_.get());
}

log_file::~log_file() {
    try {
        buffer_->close();
    } catch (...) { // those who care call close() themselves
    }
}

void log_file::close() {
    buffer_->close();
}

std::uint64_t log_file::size() const {
    return buffer_->size();
}

std::exception_ptr log_file::failure() const {
    return buffer_->failure();
}

} // namespace aifv
