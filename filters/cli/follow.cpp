// A file that is followed may change under us in two ways. A restarted writer mends its torn end,
// which changes no data; or it is truncated or rewritten. To tell them apart, the file is decoded
// again and compared, by a hash, with what has been printed.

#include "cli/follow.hpp"

#include <csignal>

namespace aifv::cli {
namespace {

/// The size and hash of some data, however it was split.
struct digest {
    std::uint64_t size = 0;
    std::uint64_t hash = 0;

    void add(std::string_view bytes) {
        for (const char byte : bytes)
            hash = (hash ^ static_cast<unsigned char>(byte)) * 0x100000001B3; // FNV-1a
        size += bytes.size();
    }
    bool operator==(const digest&) const = default;
};

/// A Boost sink that passes on only what has not been printed yet.
class new_data_sink {
public:
    using char_type = char;
    using category = boost::iostreams::sink_tag;

    explicit new_data_sink(output_device& out) : out_(out) {}

    std::streamsize write(const char* data, std::streamsize size) {
        std::string_view bytes(data, static_cast<std::size_t>(size));
        const auto old = static_cast<std::size_t>(
            std::min<std::uint64_t>(bytes.size(), printed_.size - seen_.size));
        seen_.add(bytes.substr(0, old));
        bytes.remove_prefix(old);
        if (!is_repeating()) {
            out_.write(bytes.data(), std::ssize(bytes));
            printed_.add(bytes);
            seen_ = printed_;
        }
        return size;
    }

    void expect_repeat() { seen_ = {}; }
    void forget() { seen_ = printed_ = {}; }
    /// Whether the data so far is less than, or other than, what has been printed.
    [[nodiscard]] bool is_repeating() const { return seen_ != printed_; }

private:
    output_device& out_;
    digest printed_;
    digest seen_;
};

/// As tail does, it ends when its reader has gone, even if there is nothing to print.
void wait_for_more(const transfer& job) {
    pollfd output{job.output->descriptor(), 0, 0};
    if (::poll(&output, 1, 25) > 0) {
        std::raise(SIGPIPE);
        throw error(error_kind::sink_failed, 0, std::generic_category().message(EPIPE));
    }
}

} // namespace

void follow(const transfer& job, output_device& out) {
    constexpr std::size_t overlap = 64;
    new_data_sink sink(out);
    decoder coder(decoding_params(job));
    std::vector<char>& chunk = job.kit.chunk;
    std::string last_read;
    std::uint64_t position = 0;
    const auto start_again = [&] {
        coder.reset();
        sink.expect_repeat();
        position = 0;
        last_read.clear();
    };
    const auto start_anew = [&] {
        job.messages.note(job.chosen.files[0], "file truncated");
        start_again();
        sink.forget();
    };
    for (;;) {
        const std::string_view bytes(chunk.data(),
                                     job.input.read_at(position - last_read.size(),
                                                       std::as_writable_bytes(std::span(chunk))));
        if (!bytes.starts_with(last_read)) {
            start_again();
        } else if (bytes.size() > last_read.size()) {
            decode_into(coder, bytes.substr(last_read.size()), then::more, sink);
            position += bytes.size() - last_read.size();
            last_read = bytes.substr(bytes.size() - std::min(bytes.size(), overlap));
        } else {
            decode_into(coder, {}, then::flush, sink);
            out.drain();
            if (sink.is_repeating())
                start_anew();
            else
                wait_for_more(job);
        }
    }
}

} // namespace aifv::cli
