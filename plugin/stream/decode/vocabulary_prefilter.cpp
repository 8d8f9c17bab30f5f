#include "stream/decode/vocabulary_prefilter.hpp"

#include <aifv/params.hpp>

#include "query/foreign_formats.hpp"

namespace aifv::detail {
namespace {

/// The prefilter gives up on a segment with more text than this, where skipping would gain nothing.
/// Below it the decoder never empties its history, into which the matcher points.
constexpr std::size_t most_text = max_kept_text - max_dictionary_data;

} // namespace

void vocabulary_prefilter::start(format_version version, const origin* origin) {
    version_ = version;
    origin_ = origin;
    size_ = text_size_ = 0;
    last_kind_ = block_kind::log;
    has_log_block_ = has_given_up_ = false;
}

bool vocabulary_prefilter::read(byte_view blocks) {
    if (size_ == 0) { // not in start(), since a summary may spare it all
        // Decoding a few blocks is quicker than reading all of a dictionary.
        if (origin_ != nullptr && 16 * blocks.size() < origin_->decoder().history().text.size())
            return false;
        matcher_.clear();
        blocks_.reset(version_, origin_ != nullptr ? &origin_->decoder() : nullptr);
        if (origin_ != nullptr)
            add_origin();
    }
    while (!has_given_up_ && size_ < blocks.size()) {
        const unit found = parse_unit(blocks.subspan(size_));
        has_given_up_ = !add(found.block, blocks.subspan(size_, found.size));
    }
    return !has_given_up_;
}

/// The segment may use these without sending them. What it copies is in its own vocabulary.
void vocabulary_prefilter::add_origin() {
    const block_decoder& start = origin_->decoder();
    for (const value word : origin_->words())
        matcher_.add_word(start.words().words().subspan(word_offset(word), word_size(word)));
    for (const skeleton& known : std::span(start.log().catalogue.skeletons).subspan(1))
        matcher_.add_skeleton({known.text, known.size});
}

bool vocabulary_prefilter::add(const block_header& header, byte_view frame) {
    size_ += frame.size();
    last_kind_ = header.kind.value_or(last_kind_);
    if (header.is_summary())
        return feature::summaries.is_in(version_);
    const std::size_t text_before = text_size_;
    try {
        if (size_ > max_segment_size ||
            !read_text(last_kind_, payload_of(header, frame, unmasked_), header.size))
            return false;
    } catch (const malformed&) {
        return false;
    }
    return text_size_ == text_before ||
           (text_size_ <= most_text && !matcher_.may_hold(blocks_.history().text.view()));
}

/// Returns false for a block whose text cannot be had without the lane for values.
bool vocabulary_prefilter::read_text(block_kind kind, byte_view payload, std::size_t size) {
    const std::size_t start = blocks_.history().text.size();
    if (kind == block_kind::log ||
        (blocks_.has_sorted_keys(kind, payload) && matcher_.suits_sorted_keys())) {
        has_log_block_ = true;
        const vocabulary& added = blocks_.read_vocabulary_only(kind, payload, size);
        for (const value word : added.new_words()) {
            matcher_.add_word(added.words().subspan(word_offset(word), word_size(word)));
            text_size_ += word_size(word);
        }
        for (const text_extent skeleton : added.new_skeletons())
            matcher_.add_skeleton(skeleton);
    } else if ((kind == block_kind::stored || kind == block_kind::lz) &&
               (size <= max_brief_block || (has_log_block_ && text_size_ + size <= most_text))) {
        // Where plain blocks are the rule, searching them costs less than prefiltering them.
        const byte_view text =
            blocks_.decode(kind, payload, {unused_room_.prepare(size), size}, nullptr);
        if (text_size_ == 0 && !may_have_lines(text))
            return false;
        matcher_.add_plain_text(
            {static_cast<std::uint32_t>(start), static_cast<std::uint32_t>(text.size())});
    } else {
        return kind == block_kind::repeat && payload.size() == repeat_source::payload_size &&
               repeat_source::from_payload(payload.data()).is_whole_lines;
    }
    text_size_ += blocks_.history().text.size() - start;
    return true;
}

} // namespace aifv::detail
