// A file that is followed may change under us in two ways. A restarted writer mends its torn end,
// which changes no data; or it is truncated or rewritten. To tell them apart, the file is decoded
// again and compared, by a hash, with what has been seen. So all of it is decoded, and --match
// works on the result.

#include "cli/follow.hpp"

#include "cli/line_selection.hpp"
#include "cli/rotation_watch.hpp"

#include <csignal>

namespace aifv::cli {
namespace {

using detail::posix_file;

/// The size and hash of some data, however it was split.
struct digest {
    static constexpr std::size_t page_size = 4096;

    std::uint64_t size = 0;
    std::uint64_t hash = 0; ///< Of the whole pages.
    std::string rest;

    void add(std::string_view bytes) {
        size += bytes.size();
        while (rest.size() + bytes.size() >= page_size) {
            const std::string_view taken = bytes.substr(0, page_size - rest.size());
            bytes.remove_prefix(taken.size());
            const std::string_view page = rest.empty() ? taken : std::string_view(rest += taken);
            hash = (hash ^ std::hash<std::string_view>{}(page)) * 0x100000001B3;
            rest.clear();
        }
        rest += bytes;
    }
    bool operator==(const digest&) const = default;
};

/// Passes on only what has not been seen yet, and not the first `skipped` bytes.
class new_data_sink {
public:
    new_data_sink(line_selection& out, std::uint64_t skipped) : out_(out), skipped_(skipped) {}

    void write(const char* data, std::streamsize size) {
        std::string_view bytes(data, static_cast<std::size_t>(size));
        const auto part_before = [&](std::uint64_t end, std::uint64_t here) {
            return static_cast<std::size_t>(
                std::min<std::uint64_t>(bytes.size(), end - std::min(end, here)));
        };
        if (repeated_) {
            const std::size_t old = part_before(seen_.size, repeated_->size);
            repeated_->add(bytes.substr(0, old));
            bytes.remove_prefix(old);
        }
        if (is_repeating())
            return;
        repeated_.reset();
        const std::string_view wanted = bytes.substr(part_before(skipped_, seen_.size));
        out_.write(wanted.data(), std::ssize(wanted));
        seen_.add(bytes);
    }

    void expect_repeat() { repeated_.emplace(); }
    void forget() {
        seen_ = {};
        skipped_ = 0;
    }
    /// Whether the data so far is less than, or other than, what has been seen.
    [[nodiscard]] bool is_repeating() const { return repeated_ && *repeated_ != seen_; }

private:
    line_selection& out_;
    std::uint64_t skipped_;
    digest seen_;
    std::optional<digest> repeated_;
};

params without_match(params settings) {
    settings.match.clear();
    return settings;
}

class follower {
public:
    follower(const transfer& job, const detail::excerpt& from, output_device& out)
        : job_(job), out_(out), lines_(out, {}, job.chosen.coding.match),
          sink_(lines_, from.range.start), coder_(without_match(decoding_params(job))),
          watch_(job.path, job.messages), file_(job.input.duplicate()), start_(from.position),
          head_(read_head()) {
        start_again();
    }

    void step() {
        constexpr std::size_t overlap = 64;
        const std::string_view bytes = read_at(position_ - last_read_.size());
        if (!bytes.starts_with(last_read_) && read_head() != head_) {
            start_anew();
        } else if (!bytes.starts_with(last_read_)) {
            start_again();
        } else if (bytes.size() > last_read_.size()) {
            decode_into(coder_, bytes.substr(last_read_.size()), then::more, sink_);
            position_ += bytes.size() - last_read_.size();
            last_read_ = bytes.substr(bytes.size() - std::min(bytes.size(), overlap));
        } else {
            decode_into(coder_, {}, then::flush, sink_);
            out_.drain();
            step_at_end();
        }
    }

private:
    /// A successor is taken only after the file has been read to its end once more.
    void step_at_end() {
        if (sink_.is_repeating())
            start_anew();
        else if (next_.is_open())
            move_on();
        else if (next_ = watch_.successor_of(file_); !next_.is_open())
            wait_for_more();
    }

    std::string_view read_at(std::uint64_t position) {
        std::vector<char>& chunk = job_.kit.chunk;
        return {chunk.data(), file_.read_at(position, std::as_writable_bytes(std::span(chunk)))};
    }

    /// As much as any marker has. Mending leaves that alone. The start of a file needs no proof.
    [[nodiscard]] std::string read_head() const {
        std::string head(start_ == 0 ? 0 : 10, 0);
        head.resize(file_.read_at(start_, std::as_writable_bytes(std::span(head))));
        return head;
    }

    void start_again() {
        detail::restart_at(coder_, start_);
        sink_.expect_repeat();
        position_ = start_;
        last_read_.clear();
    }

    void start_at_top() {
        start_ = 0;
        head_.clear();
        sink_.forget();
        start_again();
    }

    void start_anew() {
        job_.messages.note(job_.chosen.files[0], "file truncated");
        start_at_top();
    }

    void move_on() {
        try {
            if (position_ != 0)
                decode_into(coder_, {}, then::finish, sink_);
        } catch (const error& failure) {
            if (failure.kind() != error_kind::truncated)
                throw;
            job_.messages.note(job_.path,
                               "the old file has no end; what is added to it is not shown");
        }
        file_ = std::exchange(next_, posix_file());
        start_at_top();
    }

    /// As tail does, it ends when its reader has gone, even if there is nothing to print.
    void wait_for_more() const {
        pollfd output{job_.output->descriptor(), 0, 0};
        if (::poll(&output, 1, 25) > 0) {
            std::raise(SIGPIPE);
            throw error(error_kind::sink_failed, 0, std::generic_category().message(EPIPE));
        }
    }

    const transfer& job_;
    output_device& out_;
    line_selection lines_;
    new_data_sink sink_;
    decoder coder_;
    rotation_watch watch_;
    posix_file file_;
    posix_file next_;
    std::uint64_t start_; ///< Of the marker where decoding began.
    std::string head_;
    std::uint64_t position_ = 0;
    std::string last_read_;
};

} // namespace

void follow(const transfer& job, const detail::excerpt& from, output_device& out) {
    for (follower reader(job, from, out);;)
        reader.step();
}

} // namespace aifv::cli
