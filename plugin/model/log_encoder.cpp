#include "model/log_encoder.hpp"

#include "model/text_hash.hpp"

namespace aifv::detail {

namespace symbol = skeleton_symbol;

inline void log_encoder::name_skeleton(habit_writer& out, skeleton_id id) {
    skeleton_dictionary& dictionary = *state_.dictionary;
    const skeleton& before = dictionary.last();
    const habit usual = before.usual;
    const context_choice contexts{dictionary.context_for_next(), context::skeleton};
    const auto rank_in = [id](const auto& list) {
        return static_cast<unsigned>(std::ranges::find(list, id) - list.begin());
    };

    unsigned coded = symbol::successor;
    const bool keeps_habit =
        usual.settled() && usual.symbol() == coded && before.successors[0] == id;
    if (!keeps_habit)
        coded = id == dictionary.expected() ? symbol::expected : coded + rank_in(before.successors);
    if (coded < symbol::fresh) {
        out.put(usual, contexts, coded);
    } else if (const unsigned rank = rank_in(dictionary.recent); rank < dictionary.recent.size()) {
        coded = out.put_number<rank_buckets>(usual, contexts, symbol::recent, rank);
        promote(dictionary.recent, rank);
    } else {
        coded = out.put_number<count_buckets>(usual, contexts, symbol::by_age,
                                              dictionary.skeletons.size() - 1 - id);
        dictionary.push_recent(id);
    }
    dictionary.note(id, coded);
}

inline skeleton_id log_encoder::encode_skeleton(habit_writer& out, text_encoder& text,
                                                std::uint32_t size) {
    skeleton_dictionary& dictionary = *state_.dictionary;
    byte_buffer& history = text.history().text;
    const auto start = static_cast<std::uint32_t>(history.size());
    const std::uint64_t hash = text_hash(history.data() + start, size);
    skeleton_id& bucket = buckets_[hash >> 50];
    const auto print = static_cast<std::uint32_t>(hash >> 18);

    skeleton_id id = bucket;
    for (int probes = 0; id != 0 && probes < 16; ++probes, id = index_[id].next) {
        const skeleton& known = dictionary.skeletons[id];
        if (index_[id].hash == print && known.size == size &&
            std::memcmp(history.data() + known.text, history.data() + start, size) == 0) {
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

void log_encoder::encode(symbol_writer& out, text_encoder& text, byte_view block,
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
        values_.encode(habits, state_, state_.dictionary->skeletons[id], tokeniser_.tokens());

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
