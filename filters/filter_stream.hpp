#pragma once

#include <aifv/detail/filter.hpp>

#include <variant>

namespace aifv::detail {

/// Runs a coder between Boost's devices, for one stream after another. It keeps a failure and
/// throws it again at every call until the stream is closed, since Boost repeats a call that threw.
class filter_stream {
public:
    enum class use : std::uint8_t { idle, reading, writing };

    filter_stream(filter_job job, std::shared_ptr<const params> settings)
        : job_(job), settings_(std::move(settings)) {}

    [[nodiscard]] use current_use() const { return use_; }
    [[nodiscard]] std::exception_ptr failure() const {
        return failure_ ? failure_ : source_failure_;
    }
    /// As the filter's user sees it.
    [[nodiscard]] std::uint64_t position() const { return position_ + to_skip_; }

    std::streamsize read(source_link source, std::span<std::byte> out);
    /// Takes effect at the next read.
    void skip(std::uint64_t size);
    std::size_t write(sink_link sink, std::span<const std::byte> in);
    void flush(sink_link sink);
    void finish(sink_link sink);
    /// Makes every later call throw this.
    void fail(std::exception_ptr cause) { failure_ = std::move(cause); }
    /// The coder keeps its memory for the next stream, but not its threads.
    void stop();

private:
    void start(use wanted);
    template <class Step>
    std::invoke_result_t<Step> keeping_failure(Step step);
    progress code(std::span<const std::byte> in, std::span<std::byte> out, then next);
    bool refill(source_link source);
    std::streamsize pull(source_link source, std::span<std::byte> out);
    std::size_t push(sink_link sink, std::span<const std::byte> in, then next);
    void send(sink_link sink, std::span<const std::byte> bytes);
    void flush_sink(sink_link sink);
    template <class Call>
    std::invoke_result_t<Call> call_sink(Call call) const;

    filter_job job_;
    std::shared_ptr<const params> settings_;
    use use_ = use::idle;
    std::variant<std::monostate, encoder, decoder> coder_;
    std::exception_ptr failure_;
    std::vector<std::byte> buffer_;
    std::uint64_t position_ = 0;

    // For reading.
    std::span<const std::byte> unread_;
    std::exception_ptr
        source_failure_; ///< It would block. That fails one read, and not the stream.
    std::uint64_t to_skip_ = 0;
    bool source_has_ended_ = false;
    bool coder_needs_input_ = false;

    // For writing.
    std::uint64_t sent_ = 0;
    bool is_unflushed_ = false;
    bool sink_confirms_flushes_ = false;
};

} // namespace aifv::detail
