// The log model's encoder: one loop over the pieces of a block, into which the tokeniser, the
// naming of skeletons and the coding of values are all inlined. Each piece is first tried against
// the skeleton that the catalogue expects. Only if that fails is it scanned, hashed and looked up.

#include "model/log/encode/log_encoder.hpp"

namespace aifv::detail {

void log_encoder::reset(const value_effort& effort, std::optional<cut> fixed,
                        const log_encoder* origin) {
    if (origin == nullptr) {
        skeletons_.clear();
        pieces_.resize(1);
        values_.reset(effort, nullptr, state_, nullptr);
        state_.reset(format_version::usual, nullptr);
        tokeniser_.reset(nullptr);
        cuts_.reset(fixed, cut::lines);
    } else {
        if (state_.near_origin == &origin->state_) {
            skeletons_.return_to(origin->skeletons_);
            pieces_.resize(origin->pieces_.size());
            for (const skeleton_id id : state_.catalogue.used())
                if (id < pieces_.size())
                    pieces_[id] = origin->pieces_[id];
        } else {
            skeletons_ = origin->skeletons_;
            pieces_ = origin->pieces_;
        }
        values_.reset(effort, &origin->values_, state_, &origin->state_);
        state_.reset(format_version::usual, &origin->state_);
        tokeniser_.reset(&origin->first_phrases_);
        cuts_.reset(fixed, origin->first_cut_);
    }
    passes_ = effort.optimiser_passes;
    optimiser_period_ = effort.optimiser_period;
    large_blocks_ = 0;
    if (passes_ != 0)
        optimiser_.get().reset();
    new_texts_ = 0;
    next_review_ = not_yet;
}

AIFV_NEVER_INLINE void log_encoder::review_phrases() {
    const tokeniser::review result = tokeniser_.review_phrases();
    next_review_ = result == tokeniser::review::too_early ? new_texts_ + 64 : 3 * new_texts_;
    if (result == tokeniser::review::changed)
        for (piece_notes& piece : pieces_)
            piece.is_whole = false;
}

AIFV_NEVER_INLINE void log_encoder::evict(lz_history& history) {
    state_.evict(history);
    skeletons_.clear();
    values_.forget_columns();
    if (passes_ != 0 && !optimises_)
        optimiser_->reset();
    pieces_.resize(1);
}

/// Its text lies just past the end of the history.
AIFV_NEVER_INLINE skeleton_id log_encoder::add_skeleton(habit_writer& body, symbol_list& vocabulary,
                                                        lz_encoder& text, std::uint32_t size) {
    skeleton_catalogue& catalogue = state_.catalogue;
    const auto start = static_cast<std::uint32_t>(text.history().text.size());
    text.history().text.extend(size);
    text.encode(vocabulary, start, text_kind::skeleton);
    const skeleton_id id =
        skeleton_encoder::introduce(body, catalogue, text.history(), {start, size});
    note_phrase_slots(catalogue, id, tokeniser_.tokens());
    values_.add_columns(catalogue.columns.size());
    pieces_.emplace_back();
    ++new_skeletons_;
    ++new_texts_;
    return id;
}

template <bool Fast>
inline std::uint32_t log_encoder::encode_pieces(habit_writer& body, symbol_list& vocabulary,
                                                lz_encoder& text) {
    skeleton_catalogue& catalogue = state_.catalogue;
    std::uint32_t count = 0;
    for (; !tokeniser_.done(); ++count) {
        const std::uint32_t position = tokeniser_.position();
        const std::uint32_t known = new_skeletons_;
        skeleton_id id = 0;
        for (const skeleton_id guess : skeleton_encoder::guesses(catalogue)) {
            if (const piece_notes& last = pieces_[guess];
                last.is_whole && last.made_by == tokeniser_.current_cut() &&
                tokeniser_.follow(state_, text.history(), catalogue.skeletons[guess], last.size)) {
                id = guess;
                break;
            }
        }
        piece_notes piece = pieces_[id];
        if (id != 0) {
            tokeniser_.set_in_long_line(piece.in_long_line);
            skeleton_encoder::name(body, catalogue, id);
        } else {
            byte_buffer& history = text.history().text;
            const auto [size, ends_line, is_whole] =
                tokeniser_.scan(history.prepare(max_skeleton_size));
            piece = {0, tokeniser_.current_cut(), is_whole, ends_line, tokeniser_.in_long_line()};
            id = skeletons_.find(catalogue, history, size);
            if (id == 0)
                id = add_skeleton(body, vocabulary, text, size);
            else
                skeleton_encoder::name(body, catalogue, id);
        }
        const skeleton& form = catalogue.skeletons[id];
        catalogue.place_piece(id, position);
        piece.size = tokeniser_.position() - position;
        pieces_[id] = piece;
        if (!Fast && optimises_) [[unlikely]]
            optimiser_->record(id, form, tokeniser_.tokens());
        value_encoder::no_observer nobody;
        values_.encode<Fast>(body, state_, form, tokeniser_.tokens(), nobody);

        cuts_.note_piece(id, new_skeletons_ != known);
        if (piece.ends_line && cuts_.note_line_end(text.history(), text.copies()))
            tokeniser_.cut_at(cuts_.current());
        if (new_texts_ >= next_review_) [[unlikely]]
            review_phrases();
        if (catalogue.full()) [[unlikely]]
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
    if (tokeniser_.position() + block.size() > least_studied) {
        values_.seek_keys();
        next_review_ = next_review_ == not_yet ? 64 : next_review_;
    }
    const plan_optimiser::models models{state_, values_, text.history()};
    optimises_ =
        passes_ != 0 && block.size() >= least_optimised && large_blocks_++ % optimiser_period_ == 0;
    if (optimises_ || next_review_ != not_yet) // each changes more than the columns that are used
        state_.near_origin = nullptr;
    if (optimises_)
        optimiser_->begin(models);
    const auto run = [&](auto is_fast) {
        return run_for_cpu([&] {
            habit_writer body(out.body);
            return encode_pieces<is_fast>(body, out.vocabulary, text);
        });
    };
    const std::uint32_t pieces = state_.change(
        [&] { return values_.is_fast() ? run(std::true_type{}) : run(std::false_type{}); });
    out.body.fill(count, count_buckets.of(pieces - 1));
    if (optimises_)
        optimiser_->optimise(models, out.body, block.size(), passes_);
    const word_pool::counts added = values_.write_new_words(out.vocabulary, text);
    new_texts_ += added.phrases;
    return {new_skeletons_, added.words};
}

} // namespace aifv::detail
