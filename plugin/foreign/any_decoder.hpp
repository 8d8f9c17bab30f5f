#pragma once

#include "foreign/library_decoder.hpp"
#include "stream/decode/stream_decoder.hpp"

namespace aifv::detail {

/// Decodes an input of any format, and passes plain text on. It serves one input after another.
class any_decoder final : public restartable_decoder {
public:
    /// Takes settled parameters. Only params::max_output applies to every format.
    explicit any_decoder(params settings) : settings_(std::move(settings)) {}

    /// The input's first bytes will say what it is.
    void restart(const input_start& start) override;
    /// Throws an error_kind::not_aifv if this build cannot read the format, which `head` shows.
    void restart_as(data_format format, byte_view head, const input_start& start);
    /// From then on, plain input that ends as our streams do is one of those with a damaged start.
    /// restart() does so by itself.
    void distrust_plain_input() { last_bytes_.emplace(); }

    std::optional<text_piece> next(byte_view& in, then ahead) override;
    [[nodiscard]] bool is_between_streams() const override { return false; }

private:
    void check_plain_end(byte_view text, then ahead);
    std::optional<text_piece> decode(byte_view& in, then ahead);

    params settings_;
    std::optional<stream_decoder> ours_;
    std::unique_ptr<library_decoder> foreign_;
    std::optional<data_format> format_;
    input_start start_;
    byte_buffer head_;
    byte_view unread_head_;
    std::uint64_t produced_ = 0;
    std::optional<byte_buffer> last_bytes_;
};

} // namespace aifv::detail
