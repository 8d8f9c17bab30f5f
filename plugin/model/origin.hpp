#pragma once

// A dictionary is a few blocks and a list of pairs. Decoding them leads to a state, the origin,
// from which each segment of a stream with that dictionary starts.
//
// Copying an origin takes far longer than coding a small batch. So a coder copies it once, and each
// of its parts can then return_to() the origin's part, by taking back only what it has changed.
// What never changes, such as the tables of the pairs, is not copied at all. An origin is never
// changed once it has been settled, so threads share it.

#include "entropy/symbol_writer.hpp"
#include "model/block_decoder.hpp"
#include "model/log/encode/log_encoder.hpp"
#include "model/model_chooser.hpp"

#include <atomic>

namespace aifv::detail {

/// The limits of a dictionary. Those of its data hold for its history and words as well.
inline constexpr std::size_t max_dictionary_data = std::size_t{4} << 20;
inline constexpr std::size_t max_dictionary_blocks = 64;

/// Each payload is followed by `slack`.
struct dictionary_parts {
    struct block {
        block_kind kind = block_kind::log;
        std::size_t size = 0;
        byte_view payload;
    };

    cut first_cut = cut::lines; ///< Advice to encoders.
    std::vector<block> blocks;
    byte_view pairs;
};

/// The encoder's side of an origin.
struct encoder_origin {
    symbol_writer codes{contexts_of(format_version::usual)};
    lz_encoder text;
    log_encoder log;
};

class origin {
public:
    /// Throws `malformed`.
    explicit origin(const dictionary_parts& parts);
    origin(const origin&) = delete;
    origin& operator=(const origin&) = delete;
    ~origin();

    [[nodiscard]] const block_decoder& decoder() const { return decoder_; }
    /// It is made by the first call.
    [[nodiscard]] const encoder_origin& encoder() const;
    /// It has seen the dictionary's data.
    [[nodiscard]] const model_chooser& chooser() const { return chooser_; }

    /// All those in the decoder's pool.
    [[nodiscard]] std::span<const value> words() const { return words_; }

private:
    void add(const dictionary_parts::block& block, byte_buffer& room);

    block_decoder decoder_;
    model_chooser chooser_;
    cut first_cut_;
    std::vector<context_pair> pairs_;
    std::vector<value> words_;
    /// No lock guards it, since a forked child could inherit that locked.
    mutable std::atomic<const encoder_origin*> encoder_{nullptr};
};

} // namespace aifv::detail
