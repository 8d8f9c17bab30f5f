#include "cli/transfer.hpp"

#include "cli/input_waiter.hpp"
#include "cli/large_files.hpp"
#include "cli/output_device.hpp"
#include "cli/output_lock.hpp"

namespace aifv::cli {
namespace {

transfer_totals run_filter(const transfer& job, compressor& filter) {
    using clock = input_waiter::clock;
    using namespace std::chrono_literals;
    input_waiter waiter(job.input, {.quiet = 100ms, .total = 1s});
    std::optional<output_lock> alone;
    if (job.to_stdout)
        alone.emplace(*job.output, job.messages);
    output_device out(alone ? alone->writable() : job.output);
    const auto drain = [&] {
        out.drain();
        if (alone)
            alone->pass_place_on();
    };
    const std::span chunk(job.reused.chunk->bytes);
    std::uint64_t total = 0;
    std::optional<clock::time_point> flush_at;
    for (auto event = waiter.wait(flush_at); event != input_waiter::event::stop;
         event = waiter.wait(flush_at)) {
        if (event == input_waiter::event::deadline) {
            const working coding;
            filter.flush(out);
            flush_at.reset();
        } else if (event == input_waiter::event::input) {
            std::string_view bytes(chunk.data(), job.input.read(chunk));
            if (bytes.empty())
                break;
            total += bytes.size();
            job.messages.show_progress(total);
            if (job.chosen.flush_after && !flush_at)
                flush_at = clock::now() + *job.chosen.flush_after;
            const working coding;
            for (std::size_t end = 0;
                 job.chosen.flush_lines && (end = bytes.find('\n')) != std::string_view::npos;
                 bytes.remove_prefix(end + 1)) {
                filter.write(out, bytes.data(), static_cast<std::streamsize>(end + 1));
                filter.flush(out);
            }
            filter.write(out, bytes.data(), std::ssize(bytes));
        }
        drain();
    }
    {
        const working coding;
        filter.close(out, std::ios_base::out);
    }
    drain();
    if (alone)
        alone->close();
    return {total, out.written()};
}

} // namespace

transfer_totals compress(const transfer& job) {
    // A pipe may bring much, unless its lines are to be flushed as they come.
    const posix::file_facts input = job.input.facts();
    const bool is_large = !job.chosen.flush_lines && !job.chosen.flush_after &&
                          (!input.is_regular || input.size >= large_data);
    std::optional<compressor>& filter = job.reused.packers[is_large ? 1 : 0];
    try {
        return run_filter(job, filter ? *filter : filter.emplace(params_for(job.chosen, is_large)));
    } catch (...) {
        filter.reset(); // it is in the middle of a stream
        throw;
    }
}

} // namespace aifv::cli
