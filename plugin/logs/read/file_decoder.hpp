#pragma once

#include "foreign/any_decoder.hpp"

namespace aifv::detail {

/// Decodes one file of a log after another, and keeps its memory. A rotator may compress a log that
/// is ours already, so it can take off a second layer.
class file_decoder final : public text_decoder {
public:
    explicit file_decoder(const params& settings);

    /// With `may_wrap_ours`, text that starts as our streams do is decoded once more.
    void restart(data_format format, byte_view head, const input_start& start, bool may_wrap_ours);
    void distrust_plain_input() { outer_.distrust_plain_input(); }
    std::optional<text_piece> next(byte_view& in, then ahead) override;
    /// Whether the second layer has stopped after a whole block, but without an end.
    [[nodiscard]] bool lacks_inner_end() const { return lacks_inner_end_; }

    /// For whoever feeds it.
    byte_buffer input;
    static constexpr std::size_t input_size = std::size_t{128} << 10; ///< Read at a time.

private:
    enum class layers : std::uint8_t { one, unknown, two };

    std::optional<text_piece> finish_inner();

    params settings_;
    any_decoder outer_;
    std::optional<stream_decoder> inner_;
    layers layers_ = layers::one;
    byte_view wrapped_;
    std::uint64_t wrapped_size_ = 0;
    bool lacks_inner_end_ = false;
};

} // namespace aifv::detail
