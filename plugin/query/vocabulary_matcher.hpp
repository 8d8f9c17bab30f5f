#pragma once

// A prefilter: it tells from a segment's vocabulary alone that none of some texts can occur there.
//
// The vocabulary gives a segment's skeletons, but not their order or the values in their slots. So
// the matcher asks whether any order and any values could spell a text. It runs a Shift-And
// automaton (Baeza-Yates and Gonnet, 1992) over each skeleton. The automaton's state has a bit for
// each prefix of the text, which is set if that prefix may end at the current byte.
//
// Two rules stand in for what is unknown. At a slot, the bits move as any number, or any of the
// segment's words, could move them. And a skeleton starts with all bits that any skeleton has ended
// with. Both can only set too many bits, so a wrong answer is always "it may occur".

#include "model/log/skeleton_catalogue.hpp"
#include "query/text_finder.hpp"

#include <string>

namespace aifv::detail {

class vocabulary_matcher {
public:
    explicit vocabulary_matcher(const wanted_texts& wanted);

    /// False if the texts are too many, or one is empty or could be a number.
    [[nodiscard]] bool is_usable() const { return !automata_.empty(); }

    /// Whether no text can reach from one member of a JSON object to another.
    [[nodiscard]] bool suits_sorted_keys() const { return suits_sorted_keys_; }

    /// Starts a segment.
    void clear();
    void add_word(byte_view word);
    /// These two take places in the history that may_hold() and rules_out() are given.
    void add_skeleton(text_extent skeleton) {
        pieces_.push_back({skeleton.start, skeleton.size - 1, true});
    }
    void add_plain_text(text_extent text) { pieces_.push_back({text.start, text.size, false}); }

    /// A quick look at the pieces that are new since the last call. True means that the segment
    /// must be decoded; false proves nothing yet.
    bool may_hold(byte_view history);
    /// Whether it is sure that no text occurs. It gives up where that would take as long as
    /// decoding.
    bool rules_out(byte_view history);

private:
    using prefixes = std::uint64_t;
    static constexpr std::size_t width = 64;

    struct piece {
        std::uint32_t start;
        std::uint32_t size;
        bool has_slots;
    };

    /// How a slot changes the state: for each bit before the slot, the bits that may be set after
    /// it. `from_none` has the prefixes that can start inside the value.
    struct slot_moves {
        prefixes from_none = 0;
        std::array<prefixes, width> from{};
    };

    /// Several short texts share one state of 64 bits, each with a bit for each of its bytes.
    struct automaton {
        std::array<prefixes, 256> ending_in{}; ///< For each byte, the prefixes that end in it.
        prefixes firsts = 0;                   ///< The bit of each text's first byte.
        prefixes lasts = 0; ///< The bit of each text's last byte, which means a match.
        std::size_t used = 0;
        slot_moves by_numbers;
        /// A quick test for where a match can start: bytes a and b in a row can begin a text only
        /// if opened_by[a] and continued_by[b] share a bit.
        std::array<prefixes, 256> opened_by{};
        std::array<prefixes, 256> continued_by{};

        slot_moves by_values; ///< By numbers, and by this segment's words.
        prefixes at_piece_ends = 0;
        prefixes seen = 0;
        std::size_t scanned = 0;
        /// A new word, or a new state at a piece's end, can change what an earlier piece allows.
        /// This many pieces must be scanned again for that reason.
        std::size_t stale = 0;

        /// Returns the bit of the whole excerpt.
        prefixes add_excerpt(std::string_view excerpt, bool ignores_case);
        void add_word(byte_view word);
        /// The entry of opened_by for a byte that leaves the state `after_one`: the bits that the
        /// next byte could set. A text of one byte needs no next byte. Shifting has freed bit 0, so
        /// that marks this case, and every entry of continued_by has it.
        [[nodiscard]] prefixes opening(prefixes after_one) const {
            return after_one << 1 | ((after_one & lasts) != 0 ? 1 : 0);
        }
        /// Returns the prefixes at its end.
        prefixes scan_piece(byte_view text, bool has_slots);
        /// Returns the bytes that it has read.
        std::size_t scan(byte_view history, std::span<const piece> all, std::size_t from,
                         std::size_t to);
    };

    /// A text of more than 64 bytes is sampled in up to four excerpts, and occurs only if they all
    /// do.
    struct excerpt {
        std::size_t automaton;
        prefixes whole;
        bool ends_text;
    };

    [[nodiscard]] bool has_to_give_up() const;

    std::vector<automaton> automata_;
    std::vector<excerpt> excerpts_;
    std::vector<piece> pieces_;
    std::size_t work_ = 0;
    bool suits_sorted_keys_ = true;
};

} // namespace aifv::detail
