#include <aifv/rotating_log.hpp>

#include "logs/write/log_writer.hpp"
#include "support/errno_keeper.hpp"

#include <pthread.h>

namespace aifv {

using detail::log_writer;

namespace {

template <class Work>
void reporting_warning(log_writer& writer, Work work) {
    try {
        work();
    } catch (const std::exception&) {
        writer.take_warning(); // it would claim that the record was written
        throw;
    }
    if (const std::exception_ptr warning = writer.take_warning())
        std::rethrow_exception(warning);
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
    reporting_warning(*writer_,
                      [&] { writer_->write_record(record, ending, log_writer::record_end::here); });
    ::pthread_testcancel(); // a thread that only logs must still be able to end
}

void rotating_log::write_part(std::string_view text) {
    reporting_warning(*writer_,
                      [&] { writer_->write_record(text, {}, log_writer::record_end::later); });
}

void rotating_log::flush() {
    reporting_warning(*writer_, [&] { writer_->flush(false); });
}

void rotating_log::force_flush() {
    reporting_warning(*writer_, [&] { writer_->flush(true); });
}

void rotating_log::close() {
    reporting_warning(*writer_, [&] { writer_->close(); });
}

void rotating_log::reopen() {
    reporting_warning(*writer_, [&] { writer_->reopen(); });
}

} // namespace aifv
