#pragma once

// Optional: needs Boost.Log, which the program links itself.

#include <aifv/detail/requirements.hpp>
#ifdef AIFV_HAS_CXX20

#include <aifv/detail/boost_log_frontend.hpp>
#include <aifv/rotating_log.hpp>

#include <boost/log/sinks/basic_sink_backend.hpp>
#include <boost/log/sinks/frontend_requirements.hpp>
#include <boost/log/sinks/sync_frontend.hpp>

namespace aifv {

/// A Boost.Log backend that writes a line for each record. Failures go to the frontend's exception
/// handler, or else the core's, or else to standard error. As with Boost's file backend, a full
/// disk makes no logging statement throw, and ends no asynchronous sink's thread.
class boost_log_backend
    : public boost::log::sinks::basic_formatted_sink_backend<
          char, boost::log::sinks::combine_requirements<boost::log::sinks::concurrent_feeding,
                                                        boost::log::sinks::flushing>::type> {
public:
    explicit boost_log_backend(const std::filesystem::path& path, rotation_params settings = {})
        : log_(path, std::move(settings)) {}
    boost_log_backend(const boost_log_backend&) = delete;
    boost_log_backend& operator=(const boost_log_backend&) = delete;
    ~boost_log_backend() { detail::close_or_complain(log_); }

    void consume(const boost::log::record_view& /*unused*/, const std::string& text) {
        log_.write(text, text.ends_with('\n') ? "" : "\n");
    }
    void flush() { log_.flush(); }
    /// As flush(), but also with params::ignore_flush. Throws aifv::error.
    void force_flush() { log_.force_flush(); }

private:
    rotating_log log_;
};

/// The backend, for any number of threads.
using boost_log_sink = boost::log::sinks::synchronous_sink<boost_log_backend>;

} // namespace aifv

#endif
