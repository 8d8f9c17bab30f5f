#pragma once

#include <aifv/log_reader.hpp>

#include "logs/posix_file.hpp"
#include "stream/seek/text_reader.hpp"
#include "support/spans.hpp"

namespace aifv::detail {

class plain_decoder final : public text_decoder {
public:
    std::optional<text_piece> next(byte_view& in, then /*ahead*/) override {
        return in.empty() ? std::nullopt : std::optional(text_piece{std::exchange(in, {})});
    }
};

/// What serves one file after another, and so keeps its memory.
struct text_tools {
    static constexpr std::size_t input_size = std::size_t{128} << 10; ///< Read at a time.

    explicit text_tools(const params& settings) : coder(settings) {}

    text_decoder& start(bool is_plain, const input_start& from) {
        coder.restart(from);
        return is_plain ? static_cast<text_decoder&>(plain) : coder;
    }

    stream_decoder coder;
    plain_decoder plain;
    byte_buffer input;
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
        std::optional<skip_rules> skips{};
        const log_input* input = nullptr; ///< With a part, in place of the file.
    };

    /// All that it is given must outlive it.
    file_text(const posix::file& file, const params& settings, text_tools& tools, options chosen);

    /// Nothing at the end. The text lasts until the next call.
    std::optional<text_piece> next();
    [[nodiscard]] std::uint64_t position() const { return position_; }

private:
    void open();
    input_chunk read_more();

    const posix::file& file_;
    const params& settings_;
    text_tools& tools_;
    options options_;
    random_access_input input_;
    std::optional<text_reader> reader_;
    byte_view head_;
    std::uint64_t position_ = 0;
};

} // namespace aifv::detail
