#pragma once

#include "stream/decode/parallel_decoder.hpp"
#include "stream/decode/skipper.hpp"

#include <variant>

namespace aifv::detail {

/// A decoder that serves one input after another, and keeps its memory.
class restartable_decoder : public text_decoder {
public:
    virtual void restart(const input_start& start) = 0;
    /// Whether the input so far ends with a whole stream. Only once it has no more to give.
    [[nodiscard]] virtual bool is_between_streams() const = 0;
};

/// Decodes our own streams: runs the serial or the parallel decoder, behind a skipper if there are
/// rules for one.
class stream_decoder final : public restartable_decoder {
public:
    /// Takes settled parameters, and ignores params::match.
    explicit stream_decoder(params settings);

    /// Recovery and reports need every block, so with those it skips nothing.
    void restart(const input_start& start) override;
    std::optional<text_piece> next(byte_view& in, then ahead) override;
    [[nodiscard]] bool is_between_streams() const override;

    /// In place of next(), where nothing is skipped: as serial_decoder's, straight into `out`.
    bool decode(byte_view& in, std::span<std::uint8_t>& out, then ahead);
    byte_view take_ready();

    /// Only on one thread.
    [[nodiscard]] const serial_decoder& serial() const { return std::get<serial_decoder>(engine_); }

private:
    using engine = std::variant<serial_decoder, parallel_decoder>;

    static engine engine_for(params settings);
    void restart_engine(std::uint64_t position);
    std::optional<text_piece> gather(byte_view& in, then ahead);
    std::optional<text_piece> follow(skipper::step& step);

    slab_supply memory_;
    std::uint64_t max_output_;
    bool may_skip_;
    skipper skipper_;
    engine engine_;
    byte_buffer gathered_;
    std::uint64_t produced_ = 0; ///< With what was skipped.

    bool skips_ = false;
    std::function<bool()> is_outside_times_;
    std::optional<skipper::step> step_;
    /// How far the engine has had the input. Nothing after a skip, when it has to start again.
    std::optional<std::uint64_t> fed_until_;
};

} // namespace aifv::detail
