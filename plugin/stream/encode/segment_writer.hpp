#pragma once

#include "stream/encode/segment_encoder.hpp"

namespace aifv::detail {

/// A segment_encoder that starts from the stream's dictionary, if there is one and it pays.
///
/// Where the segment's first data is large, or has little from the dictionary, that is coded
/// without it too, and the smaller wins. Each way has its own encoder, so that neither has to start
/// all over.
class segment_writer {
public:
    /// For the segment at `offset` in the original data. The settings must outlast the segment.
    void start(const params& settings, std::uint64_t offset);
    /// As segment_encoder::add.
    void add(byte_buffer& out, block_input input);

    /// Appends a whole stream with a dictionary, as a message. Returns false, and appends nothing,
    /// unless the data makes one short block.
    bool write_message(byte_buffer& out, const params& settings, byte_view data);

    /// For the segment's marker. Known after the first add().
    [[nodiscard]] bool starts_afresh() const { return starts_afresh_; }
    [[nodiscard]] const check_chain& checks() const {
        return (starts_afresh_ ? *afresh_ : usual_).checks();
    }

private:
    void start(const params& settings, const marker& opening);
    /// `for_origin` is the input as it is to be coded with the dictionary.
    void add_first(byte_buffer& out, block_input input, block_input for_origin);

    const params* settings_ = nullptr;
    marker opening_;
    segment_encoder usual_;
    std::unique_ptr<segment_encoder> afresh_;
    byte_buffer other_;
    byte_buffer whole_lines_;
    byte_buffer message_;
    bool is_undecided_ = false;
    bool starts_afresh_ = false;
};

} // namespace aifv::detail
