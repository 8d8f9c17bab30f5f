#pragma once

// A dictionary in the making.
//
// Its blocks teach the models. Its pairs must suit small batches that the models have not seen, and
// those make other symbols than a long block does: times jump, habits break, and some lines are
// new. So batches are rehearsed between the blocks, and their symbols shape the pairs too.

#include "model/block_encoder.hpp"

#include <deque>

namespace aifv::detail {

struct dictionary_style {
    aifv::model model = model::log; ///< That, or lz.
    cut line_cut = cut::lines;
};

class dictionary_draft {
public:
    explicit dictionary_draft(dictionary_style style);

    /// Adds the data as a block, or as a few.
    void add(byte_view data);
    [[nodiscard]] std::size_t payloads_size() const;

    enum class novelty : std::uint8_t { unseen, seen };
    /// Codes each batch on its own, after the blocks so far.
    void rehearse(std::span<const byte_view> batches, novelty of_batches);

    /// Makes the pairs. The parts last as long as the draft does.
    const dictionary_parts& finish();
    /// After that: about how many bytes the unseen batches would take.
    [[nodiscard]] std::size_t cost() const;

private:
    model_chooser chooser_;
    block_encoder blocks_;
    std::deque<byte_buffer> payloads_;
    dictionary_parts parts_;
    /// The symbols of the blocks and the batches that they hold, and those of the unseen batches.
    std::array<symbol_list, 2> symbols_;
    symbol_writer writer_{contexts_of(format_version::usual)};
    byte_buffer pairs_;
};

} // namespace aifv::detail
