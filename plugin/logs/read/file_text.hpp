#pragma once

#include <aifv/detail/slice.hpp>
#include <aifv/log_reader.hpp>

#include "logs/posix_file.hpp"
#include "stream/decode/selective_decoder.hpp"
#include "stream/seek/skip_planner.hpp"
#include "support/spans.hpp"

namespace aifv::detail {

/// Some text, or else a stretch that has been skipped.
struct text_piece {
    byte_view text{};
    std::optional<std::uint64_t> skipped_lines{};
};

/// What serves one file after another, and so keeps its memory.
struct text_tools {
    static constexpr std::size_t input_size = std::size_t{128} << 10; ///< Read at a time.

    explicit text_tools(const params& settings) : coder(settings) {}

    /// Runs the decoder on `in` until it has a fair amount of text. Empty if it needs more input.
    /// An error comes in the call after the last good text.
    byte_view decode(byte_view& in, then next);

    selective_decoder coder;
    byte_buffer input;
    byte_buffer gathered;
};

/// Whether a file that starts so is to be decoded. Recovery looks for streams in all but text.
bool is_compressed(byte_view start, const params& settings);

/// Whether any place in it can be read, and it is to be read from its start.
bool can_seek(const posix::file& file);

/// Reads the text of one file once: all of it, or a part.
class file_text {
public:
    struct options {
        bool reads_plain = true;
        /// Only where it can seek. Without it, the file is read from where its descriptor stands.
        std::optional<slice> part{};
        std::optional<skip_rules> skips{}; ///< Only with a part.
        const log_input* input = nullptr;  ///< With a part, in place of the file.
    };

    /// All that it is given must outlive it.
    file_text(const posix::file& file, const params& settings, text_tools& tools, options chosen);

    /// Nothing at the end. The text lasts until the next call.
    std::optional<text_piece> next();
    [[nodiscard]] std::uint64_t position() const { return position_; }

private:
    enum class phase : std::uint8_t { opening, plain, planning, decoding, draining, done };

    void open();
    byte_view read_more();
    std::optional<text_piece> plan();
    byte_view decode();
    byte_view wanted_part_of(byte_view text);
    void count(std::uint64_t size);

    const posix::file& file_;
    const params& settings_;
    text_tools& tools_;
    options options_;
    random_access_input input_;
    std::optional<skip_planner> planner_;
    phase phase_ = phase::opening;
    byte_view unread_;
    std::uint64_t position_ = 0;
    std::uint64_t step_end_ = std::numeric_limits<std::uint64_t>::max();
    std::uint64_t enough_ =
        std::numeric_limits<std::uint64_t>::max(); ///< As for a step, but in the text.
    std::uint64_t step_text_end_ = 0;
    bool is_last_step_ = true;
    bool is_live_ = false;
    std::uint64_t offset_ = 0;   ///< In the text, counted as the part's range is.
    std::exception_ptr failure_; ///< Thrown after the text before it.
};

} // namespace aifv::detail
