#include <aifv/rotating_log.hpp>

#include <aifv/detail/failure.hpp>

#include "logs/write/log_writer.hpp"
#include "support/errno_keeper.hpp"

#include <pthread.h>

namespace aifv {

using detail::log_writer;

namespace {

/// What became of the text of a call, for its error to say.
struct outcomes {
    const char* after_failure;
    const char* after_warning;
};

outcomes of_record(const log_writer& writer) {
    return {"the record was not written", writer.flushes_records()
                                              ? "the record was written"
                                              : "the record was written, but is not flushed yet"};
}
constexpr outcomes of_flush{"records that wait were not written, and wait on",
                            "each record was written"};
constexpr outcomes of_close{"records that waited may be lost", "each record was written"};

/// Throws the error that is being handled again, with a remark after its cause.
[[noreturn]] void rethrow_with(const error& failure, const std::string& remark) {
    try {
        std::rethrow_if_nested(failure);
    } catch (const std::system_error&) {
        std::throw_with_nested(detail::reworded(failure, {}, "; " + remark));
    }
    throw detail::reworded(failure, {}, "; " + remark);
}

template <class Work>
void reporting(log_writer& writer, outcomes says, Work work) {
    try {
        work();
    } catch (const std::exception& failure) {
        writer.take_warning(); // the failure matters more
        if (const auto* const ours = dynamic_cast<const error*>(&failure))
            rethrow_with(*ours, says.after_failure);
        throw;
    }
    try {
        if (const std::exception_ptr warning = writer.take_warning())
            std::rethrow_exception(warning);
    } catch (const error& warning) {
        rethrow_with(warning, says.after_warning);
    }
}

} // namespace

rotating_log::rotating_log(const std::filesystem::path& path,
                           rotation_params settings) { // NOLINT(performance-*)
    const detail::errno_keeper keeps;
    writer_ = std::make_unique<log_writer>(path, settings, log_writer::style::records);
}

rotating_log::rotating_log(rotating_log&&) noexcept = default;
rotating_log& rotating_log::operator=(rotating_log&&) noexcept = default;
rotating_log::~rotating_log() = default;

void rotating_log::write(std::string_view record, std::string_view ending) {
    reporting(*writer_, of_record(*writer_),
              [&] { writer_->write_record(record, ending, log_writer::record_end::here); });
    ::pthread_testcancel(); // a thread that only logs must still be able to end
}

void rotating_log::write_part(std::string_view text) {
    reporting(*writer_, of_record(*writer_),
              [&] { writer_->write_record(text, {}, log_writer::record_end::later); });
}

void rotating_log::flush() {
    reporting(*writer_, of_flush, [&] { writer_->flush(false); });
}

void rotating_log::force_flush() {
    reporting(*writer_, of_flush, [&] { writer_->flush(true); });
}

void rotating_log::close() {
    reporting(*writer_, of_close, [&] { writer_->close(); });
}

void rotating_log::reopen() {
    reporting(*writer_, of_flush, [&] { writer_->reopen(); });
}

} // namespace aifv
