#include <aifv/log_file.hpp>

#include "logs/write/log_writer.hpp"
#include "support/errno_keeper.hpp"

#include <pthread.h>

namespace aifv {

using detail::log_writer;

/// It has no put area, so that all waiting text is where fork() can see to it.
class log_file::buffer : public std::streambuf {
public:
    buffer(const std::filesystem::path& path, const log_file_params& settings)
        : writer_(path, {.file = settings}, log_writer::style::stream) {}

    void flush(bool forced) {
        if (is_open_)
            noting_failure([&] { writer_.flush(forced); });
    }

    void close() {
        if (!std::exchange(is_open_, false))
            return;
        noting_failure([&] { writer_.close(); });
        if (failure_)
            std::rethrow_exception(failure_);
    }

    [[nodiscard]] std::uint64_t size() { return writer_.size(); }

    [[nodiscard]] std::exception_ptr failure() {
        if (std::exception_ptr fresh = writer_.take_warning())
            warning_ = std::move(fresh);
        return failure_ ? failure_ : warning_;
    }

protected:
    std::streamsize xsputn(const char* text, std::streamsize size) override {
        if (!is_open_)
            return 0;
        noting_failure([&] { writer_.write_text({text, static_cast<std::size_t>(size)}); });
        return size;
    }

    int_type overflow(int_type next) override {
        const char byte = traits_type::to_char_type(next);
        if (next == traits_type::eof())
            return is_open_ ? 0 : next;
        return xsputn(&byte, 1) == 1 ? next : traits_type::eof();
    }

    int sync() override {
        flush(false);
        ::pthread_testcancel(); // a thread that only logs must still be able to end
        return 0;
    }

private:
    template <class Work>
    void noting_failure(Work work) {
        try {
            work();
        } catch (const std::exception&) {
            failure_ = std::current_exception();
            throw;
        }
    }

    log_writer writer_;
    bool is_open_ = true;
    std::exception_ptr failure_;
    std::exception_ptr warning_;
};

log_file::log_file(const std::filesystem::path& path, const log_file_params& settings)
    : std::ostream(nullptr) {
    const detail::errno_keeper keeps;
    buffer_ = std::make_unique<buffer>(path, settings);
    rdbuf(buffer_.get());
}

log_file::~log_file() = default;

log_file& log_file::force_flush() {
    try {
        if (good())
            buffer_->flush(true);
    } catch (const std::exception&) {
        setstate(badbit);
    }
    return *this;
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
