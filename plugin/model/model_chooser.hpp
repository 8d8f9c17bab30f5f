#pragma once

#include <aifv/params.hpp>

#include "entropy/byte_counter.hpp"
#include "model/block_kind.hpp"
#include "model/log/scan/key_sorter.hpp"
#include "model/log/scan/line_ends.hpp"

namespace aifv::detail {

/// A block smaller than this says too little about its data, and cannot pay for lanes or for its
/// own codes.
inline constexpr std::size_t small_block = 1024;

struct model_choice {
    byte_view block; ///< The start of the data, or all of it.
    block_kind kind = block_kind::lz;
    byte_view text; ///< What the model is to read. It lasts until the next choice.
    rewriting rewritten_as = rewriting::utf16;
    bool has_margins = false; ///< As for the tokeniser.
    line_ends ends{};
    bool is_text = false; ///< If a survey has shown that.
    // What is worth a try if the chosen model does badly:
    bool has_rival = false; ///< The log model in place of lz, or the reverse.
    bool may_be_bytes = false;
    const byte_counts* counts = nullptr; ///< If they have been taken. They last as `text` does.
};

/// Decides, from one survey of some data, how much of it makes a block and which model codes that.
class model_chooser {
public:
    static constexpr std::size_t most_led = std::size_t{256} << 10;
    /// With an `origin`, it keeps to that one's choices for blocks of up to most_led bytes.
    void reset(aifv::model wanted, const model_chooser* origin) {
        wanted_ = wanted;
        origin_ = origin;
        last_kind_ = block_kind::log;
        last_ends_ = origin != nullptr ? origin->last_ends_ : line_ends{};
        keys_.reset(origin != nullptr ? &origin->keys_ : nullptr);
    }
    /// For an origin: takes a block of its dictionary, with the kind that it has there.
    void learn(byte_view data, block_kind kind);
    /// For an origin: whether its skeletons are of lines that end with a line feed.
    [[nodiscard]] bool has_lines() const {
        return last_kind_ == block_kind::log && last_ends_ == line_ends{};
    }

    model_choice choose(byte_view data, bool has_margins);

private:
    model_choice choose_model(byte_view data, bool has_margins);
    void follow_origin(model_choice& choice) const;

    const model_chooser* origin_ = nullptr;
    key_sorter keys_;
    aifv::model wanted_ = model::automatic;
    block_kind last_kind_ = block_kind::log;
    line_ends last_ends_;
    byte_buffer squeezed_;
    byte_counts counts_{};
};

} // namespace aifv::detail
