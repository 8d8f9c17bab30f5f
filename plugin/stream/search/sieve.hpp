#pragma once

// Tells from a segment's vocabulary alone that none of some texts can occur in it.
//
// A segment is pieces in an unknown order, whose slots hold unknown values. So each text becomes a
// Shift-And automaton (Baeza-Yates and Gonnet, 1992), with a bit for each prefix that may end at
// this place, and is run over every piece. A slot moves the bits as any number or any of the words
// could, and a piece starts with the bits that any piece has ended with. That errs only towards
// "it may occur", and needs no rule about where the encoder cuts.

#include "model/log/skeleton_dictionary.hpp"

#include <string>

namespace aifv::detail {

class sieve {
public:
    /// Takes texts without line feeds.
    explicit sieve(const std::vector<std::string>& texts);

    /// False if the texts are too many, or one is empty or could be a number.
    [[nodiscard]] bool is_usable() const { return !automata_.empty(); }

    /// Starts a segment.
    void clear();
    void add_word(byte_view word);
    /// Both lie in the history that later calls are given.
    void add_skeleton(text_extent skeleton) {
        pieces_.push_back({skeleton.start, skeleton.size - 1, true});
    }
    void add_plain_text(text_extent text) { pieces_.push_back({text.start, text.size, false}); }

    /// Looks at the new pieces only, so false proves nothing.
    bool may_hold(byte_view history);
    /// False also if the proof would take about as long as decoding.
    bool rules_out(byte_view history);

private:
    using prefixes = std::uint64_t;
    static constexpr std::size_t width = 64;

    struct piece {
        std::uint32_t start;
        std::uint32_t size;
        bool has_slots;
    };

    /// What a value can make of each prefix, and of none. A text that it completes stays complete.
    struct slot_moves {
        prefixes from_none = 0;
        std::array<prefixes, width> from{};
    };

    /// Holds parts of the texts side by side.
    struct automaton {
        std::array<prefixes, 256> ending_in{};
        prefixes firsts = 0;
        prefixes lasts = 0;
        std::size_t used = 0;
        slot_moves by_numbers;
        /// Two bytes in a row start a part if their entries share a bit.
        std::array<prefixes, 256> opened_by{};
        std::array<prefixes, 256> continued_by{};

        slot_moves by_values;
        prefixes at_piece_ends = 0;
        prefixes seen = 0;
        std::size_t scanned = 0;
        std::size_t stale = 0; ///< So many pieces were scanned before the moves or ends last grew.

        /// Returns the bit of the whole part.
        prefixes add_part(std::string_view part);
        void add_word(byte_view word);
        /// For opened_by. Bit 0 is no second byte's, so it stands for a part that is complete.
        [[nodiscard]] prefixes opening(prefixes after_one) const {
            return after_one << 1 | ((after_one & lasts) != 0 ? 1 : 0);
        }
        /// Returns the prefixes at its end.
        prefixes scan_piece(byte_view text, bool has_slots);
        /// Returns the bytes that it has read.
        std::size_t scan(byte_view history, std::span<const piece> all, std::size_t from,
                         std::size_t to);
    };

    /// A text occurs only if all its parts do.
    struct part {
        std::size_t automaton;
        prefixes whole;
        bool ends_text;
    };

    [[nodiscard]] bool has_to_give_up() const;

    std::vector<automaton> automata_;
    std::vector<part> parts_;
    std::vector<piece> pieces_;
    std::size_t work_ = 0;
};

} // namespace aifv::detail
