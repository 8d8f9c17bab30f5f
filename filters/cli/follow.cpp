#include "cli/follow.hpp"

#include "cli/output_device.hpp"
#include "cli/transfer.hpp"

#include <csignal>
#include <list>

namespace aifv::cli {
namespace {

struct followed_log {
    std::string name;
    std::optional<log_reader> reader{};
    bool has_caught_up = false;

    /// The name of the file that is being read, which may be a rotated one.
    [[nodiscard]] std::string current_name() const {
        return reader && !reader->path().empty() ? reader->path().string() : name;
    }
};

class watcher {
public:
    watcher(const options& chosen, console& messages)
        : chosen_(chosen), messages_(messages), output_(posix::file::duplicate_of(STDOUT_FILENO)),
          out_(&output_) {}

    void add(const std::string& given) {
        const auto exists = [](const std::string& name) {
            return posix::facts_of(name).has_value();
        };
        const bool lacks_suffix = !exists(given) && exists(given + chosen_.suffix);
        followed_log& log = logs_.emplace_back(followed_log{given == "-"   ? "stdin"
                                                            : lacks_suffix ? given + chosen_.suffix
                                                                           : given});
        log_query query = query_for(chosen_, false, true);
        query.on_notice = [&](const log_notice& notice) {
            tell(messages_, log.current_name(), notice);
        };
        query.decoding.on_gap = [&](const gap& skipped) {
            tell(messages_, log.current_name(), skipped);
        };
        attempt(log, [&] {
            const auto input =
                given == "-" ? posix::facts_of(STDIN_FILENO, nullptr) : posix::facts_of(log.name);
            if (input && input->is_regular && input->is_same_file(output_.facts()))
                throw std::runtime_error("the input is also the output");
            if (log.reader.emplace(query); given == "-")
                log.reader->open_descriptor(STDIN_FILENO);
            else
                log.reader->open(log.name);
        });
    }

    void run() {
        while (std::ranges::any_of(
            logs_, [](const followed_log& log) { return log.reader.has_value(); })) {
            bool has_more = false;
            for (followed_log& log : logs_)
                if (log.reader)
                    attempt(log, [&] { has_more = print_some_of(log) || has_more; });
            if (!has_more)
                wait();
        }
    }

private:
    /// One log's failure does not end the others.
    template <class Work>
    void attempt(followed_log& log, Work work) {
        try {
            work();
        } catch (const std::runtime_error& failure) {
            if (const auto* const ours = dynamic_cast<const error*>(&failure);
                ours != nullptr && ours->kind() == error_kind::sink_failed)
                throw;
            messages_.fail(log.current_name(), failure.what());
            log.reader.reset();
        }
    }

    /// What a log had at the start comes in one piece. After that a busy one must let the others
    /// have their turn. Returns whether there may be more.
    bool print_some_of(followed_log& log) {
        constexpr int reads_in_a_turn = 64;
        for (int reads = 0; !log.has_caught_up || reads < reads_in_a_turn || !is_at_line_start_;
             ++reads) {
            const std::string_view text = log.reader.value().read();
            if (text.empty()) {
                log.has_caught_up = true;
                if (log.reader->at_end())
                    log.reader.reset();
                return false;
            }
            print_heading(log);
            out_.write(text.data(), std::ssize(text));
            out_.drain();
            is_at_line_start_ = text.back() == '\n';
        }
        return true;
    }

    /// As tail's. With -q there is none, but one log still never goes on with another's line.
    void print_heading(const followed_log& log) {
        const followed_log* const before = std::exchange(last_, &log);
        if (before == &log || logs_.size() == 1)
            return;
        std::string heading = is_at_line_start_ ? "" : "\n";
        if (chosen_.verbosity != verbosity::quiet)
            heading += (before != nullptr ? "\n==> " : "==> ") + escaped(log.name) + " <==\n";
        out_.write(heading.data(), std::ssize(heading));
    }

    /// As tail does, it ends when its reader has gone, even if there is nothing to print.
    void wait() const {
        pollfd output{output_.descriptor(), 0, 0};
        if (::poll(&output, 1, 25) > 0) {
            std::raise(SIGPIPE);
            throw error(error_kind::sink_failed, 0, std::generic_category().message(EPIPE));
        }
    }

    const options& chosen_;
    console& messages_;
    posix::file output_;
    output_device out_;
    std::list<followed_log> logs_;
    const followed_log* last_ = nullptr; ///< That has printed.
    bool is_at_line_start_ = true;
};

} // namespace

void follow(const options& chosen, console& messages) {
    watcher logs(chosen, messages);
    for (const std::string& name : chosen.files)
        logs.add(name);
    logs.run();
}

} // namespace aifv::cli
