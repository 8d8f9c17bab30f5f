#pragma once

// Finds a piece's skeleton in the catalogue, and names it by the first of the format's ways that
// reaches it.

#include "model/log/encode/habit_writer.hpp"
#include "model/log/scan/token.hpp"
#include "model/log/skeleton_catalogue.hpp"

namespace aifv::detail {

/// Call for a new skeleton, with the tokens of its first piece.
inline void note_phrase_slots(skeleton_catalogue& catalogue, skeleton_id id, const token* tokens) {
    for (; tokens->slot != token::no_slot; ++tokens)
        catalogue.slots[catalogue.skeletons[id].first_slot + tokens->slot].has_phrases =
            tokens->form == word_form::phrase;
}

class skeleton_encoder {
public:
    /// Keeps its memory.
    void clear() {
        buckets_.clear();
        index_.resize(1);
    }

    /// Makes it an origin that finds these skeletons.
    void adopt(const skeleton_catalogue& catalogue, byte_view history) {
        for (const skeleton& one : std::span(catalogue.skeletons).subspan(1))
            index(text_hash(&history[one.text], one.size));
        buckets_.settle();
    }
    void return_to(const skeleton_encoder& origin) {
        buckets_.return_to(origin.buckets_);
        index_.resize(origin.index_.size());
    }

    /// The two skeletons that are likeliest to come next. Either may be zero.
    AIFV_ALWAYS_INLINE static std::array<skeleton_id, 2> guesses(skeleton_catalogue& catalogue) {
        const skeleton& before = catalogue.last();
        const bool trusts_successor =
            before.usual.symbol() == skeleton_symbol::successor && before.usual.settled();
        const skeleton_id first = trusts_successor || catalogue.expected() == 0
                                      ? before.successors[0]
                                      : catalogue.expected();
        return {first, before.successors[first == before.successors[0] ? 1 : 0]};
    }

    /// The skeleton whose text lies just past the end of the history. If there is none, it returns
    /// zero, and expects that text to be added to the catalogue next.
    AIFV_ALWAYS_INLINE skeleton_id find(const skeleton_catalogue& catalogue,
                                        const byte_buffer& history, std::uint32_t size) {
        constexpr int most_probes = 16;
        const std::uint8_t* const text = history.data() + history.size();
        const std::uint64_t hash = text_hash(text, size);
        skeleton_id id = buckets_[hash];
        for (int probes = 0; id != 0 && probes < most_probes; ++probes, id = index_[id].next)
            if (const skeleton& known = catalogue.skeletons[id];
                index_[id].print == print_of(hash) && known.size == size &&
                common_length(history.data() + known.text, text, size) == size)
                return id;
        index(hash);
        return 0;
    }

    /// Names a new skeleton, whose text is in the history.
    static skeleton_id introduce(habit_writer& out, skeleton_catalogue& catalogue,
                                 const lz_history& history, text_extent text) {
        out.put(catalogue.last().usual, catalogue.contexts_for_next(), skeleton_symbol::fresh);
        const skeleton_id id = catalogue.add(history, text);
        catalogue.note(id, skeleton_symbol::fresh);
        return id;
    }

    AIFV_ALWAYS_INLINE static void name(habit_writer& out, skeleton_catalogue& catalogue,
                                        skeleton_id id) {
        namespace symbol = skeleton_symbol;
        const skeleton& before = catalogue.last();
        const habit usual = before.usual;
        unsigned coded = symbol::successor;
        if (!usual.settled() || usual.symbol() != coded || before.successors[0] != id)
            coded = id == catalogue.expected() ? symbol::expected
                                               : coded + rank_in(before.successors, id);
        if (usual.settled() && usual.symbol() == coded && coded < symbol::fresh) {
            out.keep();
        } else if (coded < symbol::fresh) {
            out.put(usual, catalogue.contexts_for_next(), coded);
        } else {
            const unsigned rank = rank_in(catalogue.recent, id);
            const bool is_recent = rank < catalogue.recent.size();
            const bucketed far =
                is_recent ? rank_buckets.of(rank, symbol::recent)
                          : count_buckets.of(catalogue.skeletons.size() - 1 - id, symbol::by_age);
            out.put(usual, catalogue.contexts_for_next(), far);
            coded = far.symbol;
            if (is_recent)
                promote(catalogue.recent, rank);
            else
                catalogue.push_recent(id);
        }
        catalogue.note(id, coded);
    }

private:
    struct indexed_skeleton {
        std::uint32_t print = 0;
        skeleton_id next = 0; ///< In its bucket.
    };

    static std::uint32_t print_of(std::uint64_t hash) {
        return static_cast<std::uint32_t>(hash >> 18);
    }
    /// Adds the skeleton with the next id.
    void index(std::uint64_t hash) {
        index_.push_back({print_of(hash),
                          std::exchange(buckets_[hash], static_cast<skeleton_id>(index_.size()))});
    }

    /// Where `id` is in the list, or its size. Compares four at a time.
    static unsigned rank_in(std::span<const skeleton_id> list, skeleton_id id) {
        constexpr std::uint64_t ones = 0x0001000100010001;
        unsigned rank = 0;
        for (; rank + 4 <= list.size(); rank += 4) {
            std::uint64_t four = 0;
            std::memcpy(&four, &list[rank], sizeof four);
            four ^= id * ones;
            if (((four - ones) & ~four & ones << 15) != 0)
                break;
        }
        while (rank < list.size() && list[rank] != id)
            ++rank;
        return rank;
    }

    tracked_table<skeleton_id, 14> buckets_;
    large_vector<indexed_skeleton> index_{1};
};

} // namespace aifv::detail
