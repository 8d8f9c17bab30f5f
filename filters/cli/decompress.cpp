#include "cli/transfer.hpp"

#include <aifv/filters.hpp>

#include "cli/signals.hpp"

#include <array>
#include <thread>

namespace aifv::cli {
namespace {

using namespace std::chrono_literals;
using clock = std::chrono::steady_clock;

constexpr std::size_t chunk_size = std::size_t{128} << 10;

/// Gathers small writes until drain(), so that a burst of flushed lines takes one system call.
class output_device {
public:
    using char_type = char;
    using category = boost::iostreams::sink_tag;

    explicit output_device(const detail::posix_file* file) : file_(file) {}

    std::streamsize write(const char* data, std::streamsize size) {
        std::string_view bytes(data, static_cast<std::size_t>(size));
        const auto repeated =
            static_cast<std::size_t>(std::min<std::uint64_t>(to_skip_, bytes.size()));
        bytes.remove_prefix(repeated);
        to_skip_ -= repeated;
        written_ += bytes.size();
        if (file_ == nullptr)
            return size;
        if (gathered_.empty() && bytes.size() >= 4096)
            file_->write(std::as_bytes(std::span(bytes)));
        else
            gathered_ += bytes;
        if (gathered_.size() >= 4096)
            drain();
        return size;
    }

    void drain() {
        try {
            if (!gathered_.empty())
                file_->write(std::as_bytes(std::span<const char>(std::exchange(gathered_, {}))));
        } catch (const std::system_error& cause) {
            throw error(error_kind::sink_failed, written_, cause.what());
        }
    }

    /// The same data will come again from its start.
    void expect_replay() { to_skip_ = written_; }
    [[nodiscard]] std::uint64_t written() const { return written_; }

private:
    const detail::posix_file* file_;
    std::string gathered_;
    std::uint64_t written_ = 0;
    std::uint64_t to_skip_ = 0;
};

void put(detail::filter& filter, output_device& out, std::string_view bytes) {
    filter.write(out, bytes.data(), static_cast<std::streamsize>(bytes.size()));
}

/// Waits for input, a deadline or a request to stop.
class input_waiter {
public:
    enum class event : std::uint8_t { input, deadline, stop };

    explicit input_waiter(const detail::posix_file& input) : descriptor_(input.descriptor()) {
        if (!S_ISREG(input.status().st_mode))
            stop_.emplace();
    }

    event wait(std::optional<clock::time_point> deadline) {
        const clock::time_point now = clock::now();
        if (last_call_ && now >= *last_call_)
            return event::stop;
        if (deadline && now >= *deadline)
            return event::deadline;
        // The writer has often had the same signal, and is printing its last words.
        if (last_call_)
            deadline = now + 100ms;
        std::array<pollfd, 2> watched{
            {{descriptor_, POLLIN, 0},
             {stop_ && !last_call_ ? stop_->descriptor() : -1, POLLIN, 0}}};
        const auto timeout =
            deadline ? std::chrono::ceil<std::chrono::milliseconds>(*deadline - now) : -1ms;
        if (detail::system_call([&] {
                return ::poll(watched.data(), watched.size(), static_cast<int>(timeout.count()));
            }) == 0)
            return last_call_ ? event::stop : event::deadline;
        if (watched[1].revents != 0)
            last_call_ = clock::now() + 1s;
        return watched[0].revents != 0 ? event::input : event::deadline;
    }

private:
    int descriptor_;
    std::optional<deferred_stop> stop_;
    std::optional<clock::time_point> last_call_;
};

void copy_part(const transfer& job, const params& settings, output_device& out) {
    if (!S_ISREG(job.input.status().st_mode))
        throw std::invalid_argument("--range and --split need a regular file, not a pipe");
    archive data(job.input.random_access(), settings);
    byte_range rest = job.chosen.share ? data.share(job.chosen.share->k, job.chosen.share->n)
                                       : job.chosen.range.value();
    std::vector<char> chunk(chunk_size);
    for (std::size_t size = 1; size != 0; rest.start += size) {
        const std::uint64_t allowed = settings.max_output - out.written();
        size =
            data.read(rest.start, std::as_writable_bytes(std::span(chunk).first(
                                      std::min<std::uint64_t>(chunk_size, rest.end - rest.start))));
        out.write(chunk.data(),
                  static_cast<std::streamsize>(std::min<std::uint64_t>(size, allowed)));
        if (size > allowed)
            throw error(error_kind::over_limit, 0, "the part is larger than --max-output");
    }
}

[[noreturn]] void follow(const transfer& job, const params& settings, output_device& out) {
    constexpr std::size_t overlap = 64;
    decompressor filter(settings);
    std::string chunk(chunk_size, 0);
    std::string seen; // the last bytes read
    for (std::uint64_t position = 0;;) {
        const std::string_view bytes(
            chunk.data(),
            job.input.read_at(position - seen.size(), std::as_writable_bytes(std::span(chunk))));
        if (!bytes.starts_with(seen)) { // a restarted writer has mended the end
            filter = decompressor(settings);
            out.expect_replay();
            position = 0;
            seen.clear();
        } else if (bytes.size() == seen.size()) {
            filter.flush(out);
            out.drain();
            std::this_thread::sleep_for(25ms);
        } else {
            put(filter, out, bytes.substr(seen.size()));
            position += bytes.size() - seen.size();
            seen = bytes.substr(bytes.size() - std::min(bytes.size(), overlap));
        }
    }
}

std::uint64_t decode_all(const transfer& job, const params& settings, output_device& out) {
    decompressor filter(settings);
    std::vector<char> chunk(chunk_size);
    std::uint64_t total = 0;
    // As zcat -f does, -dcf passes on what is not compressed. The decoder knows within a few bytes.
    const bool may_copy = job.chosen.force && job.passes_foreign_data;
    std::string head;
    const auto read = [&] {
        const std::string_view bytes(chunk.data(), job.input.read(chunk));
        total += bytes.size();
        job.messages.show_progress(total);
        return bytes;
    };
    try {
        for (std::string_view bytes = read(); !bytes.empty(); bytes = read()) {
            if (may_copy && head.size() < 64)
                head += bytes;
            put(filter, out, bytes);
            out.drain();
        }
        filter.close(out, std::ios_base::out);
    } catch (const error& failure) {
        if (!may_copy || failure.kind() != error_kind::not_aifv || total != head.size())
            throw;
        for (std::string_view bytes = head; !bytes.empty(); bytes = read()) {
            out.write(bytes.data(), static_cast<std::streamsize>(bytes.size()));
            out.drain();
        }
    }
    return total;
}

} // namespace

transfer_totals compress(const transfer& job) {
    input_waiter waiter(job.input);
    compressor filter(job.chosen.coding);
    output_device out(job.output);
    std::vector<char> chunk(chunk_size);
    std::uint64_t total = 0;
    std::optional<clock::time_point> flush_at;
    for (auto event = waiter.wait(flush_at); event != input_waiter::event::stop;
         event = waiter.wait(flush_at)) {
        if (event == input_waiter::event::deadline) {
            filter.flush(out);
            flush_at.reset();
        } else {
            std::string_view bytes(chunk.data(), job.input.read(chunk));
            if (bytes.empty())
                break;
            total += bytes.size();
            if (job.chosen.flush_after && !flush_at)
                flush_at = clock::now() + *job.chosen.flush_after;
            for (std::size_t end = 0;
                 job.chosen.flush_lines && (end = bytes.find('\n')) != std::string_view::npos;
                 bytes.remove_prefix(end + 1)) {
                put(filter, out, bytes.substr(0, end + 1));
                filter.flush(out);
            }
            put(filter, out, bytes);
            job.messages.show_progress(total);
        }
        out.drain();
    }
    filter.close(out, std::ios_base::out);
    out.drain();
    return {total, out.written()};
}

transfer_totals decompress(const transfer& job, const params& settings) {
    output_device out(job.output);
    std::uint64_t total = 0;
    try {
        if (job.chosen.range || job.chosen.share)
            copy_part(job, settings, out);
        else if (job.chosen.follow && S_ISREG(job.input.status().st_mode))
            follow(job, settings, out);
        else
            total = decode_all(job, settings, out);
    } catch (const error&) {
        out.drain(); // what came before the damage is good
        throw;
    }
    out.drain();
    return {total, out.written()};
}

} // namespace aifv::cli
