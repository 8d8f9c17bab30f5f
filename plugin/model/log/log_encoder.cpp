#include "model/log/log_encoder.hpp"

#include "model/log/text_hash.hpp"

namespace aifv::detail {

namespace symbol = skeleton_symbol;

namespace {

/// Where `id` is in the list, or its size. Compares four at a time.
unsigned rank_in(std::span<const skeleton_id> list, skeleton_id id) {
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

} // namespace

inline void log_encoder::name_skeleton(habit_writer& out, skeleton_id id) {
    skeleton_dictionary& dictionary = state_.dictionary;
    const skeleton& before = dictionary.last();
    const habit usual = before.usual;
    const context_choice contexts{dictionary.context_for_next(), context::skeleton};

    unsigned coded = symbol::successor;
    const bool keeps_habit =
        usual.settled() && usual.symbol() == coded && before.successors[0] == id;
    if (!keeps_habit)
        coded =
            id == dictionary.expected() ? symbol::expected : coded + rank_in(before.successors, id);
    if (coded < symbol::fresh) {
        out.put(usual, contexts, coded);
    } else if (const unsigned rank = rank_in(dictionary.recent, id);
               rank < dictionary.recent.size()) {
        coded = out.put_number<rank_buckets>(usual, contexts, symbol::recent, rank);
        promote(dictionary.recent, rank);
    } else {
        coded = out.put_number<count_buckets>(usual, contexts, symbol::by_age,
                                              dictionary.skeletons.size() - 1 - id);
        dictionary.push_recent(id);
    }
    dictionary.note(id, coded);
}

inline skeleton_id log_encoder::encode_skeleton(habit_writer& out, lz_encoder& text,
                                                std::uint32_t size) {
    skeleton_dictionary& dictionary = state_.dictionary;
    byte_buffer& history = text.history().text;
    const auto start = static_cast<std::uint32_t>(history.size());
    const auto is_here = [&](const skeleton& known) {
        return known.size == size &&
               std::memcmp(history.data() + known.text, history.data() + start, size) == 0;
    };
    if (const skeleton_id guess = dictionary.expected(); is_here(dictionary.skeletons[guess])) {
        name_skeleton(out, guess);
        return guess;
    }

    const std::uint64_t hash = text_hash(history.data() + start, size);
    skeleton_id& bucket = buckets_[hash >> 50];
    const auto print = static_cast<std::uint32_t>(hash >> 18);

    skeleton_id id = bucket;
    for (int probes = 0; id != 0 && probes < 16; ++probes, id = index_[id].next) {
        if (index_[id].hash == print && is_here(dictionary.skeletons[id])) {
            name_skeleton(out, id);
            return id;
        }
    }

    out.put(dictionary.last().usual, {dictionary.context_for_next(), context::skeleton},
            symbol::fresh);
    history.extend(size);
    text.encode(out.symbols(), start, text_kind::skeleton);
    id = dictionary.add(text.history());
    index_.push_back({print, std::exchange(bucket, id)});
    dictionary.note(id, symbol::fresh);
    return id;
}

void log_encoder::encode(symbol_writer& out, lz_encoder& text, byte_view block,
                         const block_survey& found) {
    const symbol_writer::blank count = out.leave_blank(context::count);
    habit_writer habits(out);
    tokeniser_.start(block, found);
    tokeniser_.cut_at(found.records == record_end::unknown ? cut::words : cuts_.current());
    std::size_t pieces = 0;
    for (; !tokeniser_.done(); ++pieces) {
        const std::size_t size =
            tokeniser_.next_piece(text.history().text.prepare(max_skeleton_size));
        const skeleton_id id = encode_skeleton(habits, text, static_cast<std::uint32_t>(size));
        values_.encode(habits, state_, state_.dictionary.skeletons[id], tokeniser_.tokens());

        cuts_.note_piece(id);
        if (tokeniser_.at_line_end() && cuts_.note_line_end(text.history(), text.copies()))
            tokeniser_.cut_at(cuts_.current());
        if (state_.evict_if_full(text.history())) {
            buckets_ = {};
            index_.resize(1);
        }
    }
    out.fill<count_buckets>(count, 0, pieces - 1);
}

} // namespace aifv::detail
