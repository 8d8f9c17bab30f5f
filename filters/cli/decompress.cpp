#include "cli/transfer.hpp"

#include "cli/large_files.hpp"
#include "cli/output_device.hpp"

namespace aifv::cli {
namespace {

log_reader& reader_for(const transfer& job) {
    const bool is_large =
        !job.chosen.has_threads && (!job.input.is_open() || may_decode_to_much(job.input));
    std::optional<log_reader>& reader = job.reused.readers[is_large ? 1 : 0][job.to_stdout ? 1 : 0];
    if (reader)
        return *reader;
    log_query query = query_for(job.chosen, is_large, job.to_stdout);
    query.on_notice = std::ref(job.reused.on_notice);
    query.decoding.on_gap = std::ref(job.reused.on_gap);
    if (job.reused.on_block)
        query.decoding.on_block = std::ref(job.reused.on_block);
    return reader.emplace(std::move(query));
}

} // namespace

params params_for(const options& chosen, bool is_large) {
    params settings = chosen.coding;
    if (is_large && !chosen.has_threads)
        settings.threads = usual_threads();
    return settings;
}

log_query query_for(const options& chosen, bool is_large, bool to_stdout) {
    log_query query = chosen.reading;
    query.decoding = params_for(chosen, is_large);
    // As with gzip, -dcf alone passes on whatever is not ours.
    query.reads_plain = (chosen.force || chosen.reads_any_format) && to_stdout;
    query.reads_foreign = chosen.has_reading_flag || chosen.reads_any_format;
    return query;
}

void tell(console& messages, const std::string& name, const log_notice& notice) {
    if (notice.is == log_notice::weight::warning)
        messages.warn(name, notice.text);
    else if (notice.is == log_notice::weight::note)
        messages.note(name, notice.text);
    else
        messages.report(name, notice.text);
}

void tell(console& messages, const std::string& name, const gap& skipped) {
    messages.warn(name, "gap at output offset " + std::to_string(skipped.output_offset) + ", " +
                            std::to_string(skipped.size) + " bytes skipped: " + skipped.cause);
}

transfer_totals decompress(const transfer& job) {
    output_device out(job.output);
    log_reader& reader = reader_for(job);
    // A file's name may tell that it is damaged. But a pipe must not be opened a second time.
    job.reused.reading = &reader;
    if (job.input.is_open() && (job.path.empty() || !job.input.facts().is_regular))
        reader.open_descriptor(job.input.descriptor());
    else
        reader.open(job.path);
    for (std::string_view text; !(text = reader.read()).empty(); out.drain()) {
        out.write(text.data(), std::ssize(text));
        job.messages.show_progress(reader.position());
    }
    return {reader.position(), out.written()};
}

} // namespace aifv::cli
