#pragma once

// Optional: needs spdlog, which the program links itself.

#include <aifv/detail/requirements.hpp>
#ifdef AIFV_HAS_CXX20

#include <aifv/detail/complaint.hpp>
#include <aifv/detail/fork_guard.hpp>
#include <aifv/rotating_log.hpp>

#include <spdlog/sinks/base_sink.h>

#include <mutex>

namespace aifv {

/// An spdlog sink for any number of threads. Failures go to the logger's error handler.
class spdlog_sink final : public spdlog::sinks::base_sink<std::mutex> {
public:
    explicit spdlog_sink(const std::filesystem::path& path, rotation_params settings = {})
        : log_(path, std::move(settings)) {}
    spdlog_sink(const spdlog_sink&) = delete;
    spdlog_sink& operator=(const spdlog_sink&) = delete;
    ~spdlog_sink() override { detail::close_or_complain(log_); }

    /// As flush(), but also with params::ignore_flush. Throws aifv::error.
    void force_flush() { log_.force_flush(); }

private:
    void sink_it_(const spdlog::details::log_msg& message) override {
        spdlog::memory_buf_t text;
        formatter_->format(message, text);
        reporting([&] { log_.write({text.data(), text.size()}); });
    }
    void flush_() override {
        reporting([&] { log_.flush(); });
    }

    template <class Work>
    void reporting(Work work) {
#if defined(SPDLOG_NO_EXCEPTIONS) && defined(__cpp_exceptions) // the logger would not catch it
        try {
            work();
        } catch (const std::exception& failure) {
            complaints_.add(failure);
        }
#else
        work();
#endif
    }

    rotating_log log_;
    detail::complaints complaints_;
    detail::fork_guard guard_{mutex_};
};

} // namespace aifv

#endif
