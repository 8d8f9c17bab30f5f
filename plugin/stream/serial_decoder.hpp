#pragma once

#include <aifv/codec.hpp>

#include "stream/input_window.hpp"
#include "stream/segment_decoder.hpp"

namespace aifv::detail {

/// Walks the units of concatenated streams on one thread, and recovers from damage if asked.
class serial_decoder {
public:
    /// With `resume_at`, the input starts at that offset, at a marker of any role.
    explicit serial_decoder(params settings, std::optional<std::uint64_t> resume_at = {});

    /// As decoder::decode, moving both spans on. Returns whether it is done. It may throw after
    /// moving them, and then keeps throwing.
    bool decode(byte_view& in, std::span<std::uint8_t>& out, then next);

    /// Where the last good unit ends.
    [[nodiscard]] std::uint64_t verified_end() const { return verified_end_; }
    /// The marker that would end the stream there, unless it has ended.
    [[nodiscard]] std::optional<marker> closing_marker() const;

private:
    enum class phase : std::uint8_t { at_start, resuming, in_segment, between_streams, skipping };

    bool step(byte_view& in, std::span<std::uint8_t> out, then next);
    bool skip_to_marker(byte_view& in, then next);
    bool holds_marker(const unit& block);
    void take_marker(const unit& found);
    bool take_block_in_place(byte_view& in, std::span<std::uint8_t> out);
    bool take_block(const block_header& header, byte_view frame, std::span<std::uint8_t> out);
    bool handle_end_of_input();
    void refuse_non_marker();
    void fail(error_kind kind, const std::string& cause);
    void fail(const error& damage);
    void close_gap();

    params settings_;
    input_window window_;
    phase phase_;
    std::optional<segment_decoder> segment_;
    byte_buffer scratch_;
    byte_view ready_; ///< Verified, but not yet handed out.
    std::uint64_t stream_start_ = 0;
    std::uint64_t segment_start_ = 0;
    std::uint64_t verified_end_;
    std::uint64_t searched_until_ = 0; ///< No magic starts inside the current block before this.
    std::uint64_t produced_ = 0;
    gap gap_;
    std::exception_ptr first_damage_; ///< Until a marker has been seen: thrown if none ever is.
    std::exception_ptr failure_;
};

} // namespace aifv::detail
