// The log model's encoder: one loop over the pieces of a block, into which the tokeniser, the
// naming of skeletons and the coding of values are all inlined. Each piece is first tried against
// the skeleton that the dictionary expects. Only if that fails is it scanned, hashed and looked up.

#include "model/log/log_encoder.hpp"

namespace aifv::detail {

void log_encoder::reset(const value_effort& effort, std::optional<cut> fixed) {
    state_.clear(format_version::latest);
    tokeniser_.reset();
    cuts_.reset(fixed);
    skeletons_.clear();
    values_.reset(effort);
    rehearsals_ = effort.rehearsals;
    if (rehearsals_ != 0)
        rehearsal_.get().reset();
    pieces_.resize(1);
}

AIFV_NEVER_INLINE void log_encoder::evict(lz_history& history) {
    state_.evict(history);
    skeletons_.clear();
    values_.forget_columns();
    if (rehearsals_ != 0 && !rehearses_)
        rehearsal_->reset();
    pieces_.resize(1);
}

/// Its text lies just past the end of the history.
AIFV_NEVER_INLINE skeleton_id log_encoder::add_skeleton(habit_writer& body, symbol_list& vocabulary,
                                                        lz_encoder& text, std::uint32_t size) {
    skeleton_dictionary& dictionary = state_.dictionary;
    const auto start = static_cast<std::uint32_t>(text.history().text.size());
    text.history().text.extend(size);
    text.encode(vocabulary, start, text_kind::skeleton);
    const skeleton_id id =
        skeleton_encoder::introduce(body, dictionary, text.history(), {start, size});
    values_.add_columns(dictionary.columns.size());
    pieces_.emplace_back();
    ++new_skeletons_;
    return id;
}

template <bool Hurries>
inline std::uint32_t log_encoder::encode_pieces(habit_writer& body, symbol_list& vocabulary,
                                                lz_encoder& text) {
    skeleton_dictionary& dictionary = state_.dictionary;
    std::uint32_t count = 0;
    for (; !tokeniser_.done(); ++count) {
        const std::uint32_t position = tokeniser_.position();
        const std::uint32_t known = new_skeletons_;
        skeleton_id id = 0;
        for (const skeleton_id guess : skeleton_encoder::guesses(dictionary)) {
            if (const piece_notes& last = pieces_[guess];
                last.is_whole && last.made_by == tokeniser_.current_cut() &&
                tokeniser_.follow(state_, text.history(), dictionary.skeletons[guess], last.size)) {
                id = guess;
                break;
            }
        }
        piece_notes piece = pieces_[id];
        if (id != 0) {
            tokeniser_.set_in_long_line(piece.in_long_line);
            skeleton_encoder::name(body, dictionary, id);
        } else {
            byte_buffer& history = text.history().text;
            const auto [size, ends_line, is_whole] =
                tokeniser_.scan(history.prepare(max_skeleton_size));
            piece = {0, tokeniser_.current_cut(), is_whole, ends_line, tokeniser_.in_long_line()};
            id = skeletons_.find(dictionary, history, size);
            if (id == 0)
                id = add_skeleton(body, vocabulary, text, size);
            else
                skeleton_encoder::name(body, dictionary, id);
        }
        skeleton& form = dictionary.skeletons[id];
        form.last_piece = position;
        piece.size = tokeniser_.position() - position;
        pieces_[id] = piece;
        if (!Hurries && rehearses_) [[unlikely]]
            rehearsal_->record(id, form, tokeniser_.tokens());
        value_encoder::no_observer nobody;
        values_.encode<Hurries>(body, state_, form, tokeniser_.tokens(), nobody);

        cuts_.note_piece(id, new_skeletons_ != known);
        if (piece.ends_line && cuts_.note_line_end(text.history(), text.copies()))
            tokeniser_.cut_at(cuts_.current());
        if (dictionary.full()) [[unlikely]]
            evict(text.history());
    }
    return count;
}

log_encoder::vocabulary_size log_encoder::encode(lanes out, lz_encoder& text, byte_view block,
                                                 bool has_margins, line_ends ends) {
    const symbol_list::blank count = out.body.leave_blank(context::count);
    tokeniser_.start(block, has_margins, ends);
    tokeniser_.cut_at(ends.by == line_ends::kind::unknown ? cut::words : cuts_.current());
    new_skeletons_ = 0;
    const rehearsal::models models{state_, values_, text.history()};
    rehearses_ = rehearsals_ != 0 && block.size() >= least_rehearsed;
    if (rehearses_)
        rehearsal_->begin(models);
    const auto run = [&](auto hurries) {
        return run_for_cpu([&] {
            habit_writer body(out.body);
            return encode_pieces<hurries>(body, out.vocabulary, text);
        });
    };
    const std::uint32_t pieces = values_.hurries() ? run(std::true_type{}) : run(std::false_type{});
    out.body.fill(count, count_buckets.of(pieces - 1));
    if (rehearses_)
        rehearsal_->perform(models, out.body, block.size(), rehearsals_);
    return {new_skeletons_, values_.write_new_words(out.vocabulary)};
}

} // namespace aifv::detail
