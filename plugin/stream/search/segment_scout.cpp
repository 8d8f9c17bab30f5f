#include "stream/search/segment_scout.hpp"

#include <aifv/params.hpp>

namespace aifv::detail {
namespace {

/// The history is then never emptied under the sieve. With more text, skipping would gain nothing.
constexpr std::size_t most_text = max_kept_text / 2;

} // namespace

void segment_scout::start(const marker& opening) {
    sieve_.clear();
    blocks_.reset(opening.version);
    offset_ = link_ = opening.offset;
    size_ = text_size_ = 0;
    last_kind_ = block_kind::log;
    has_log_block_ = has_flushed_block_ = false;
}

bool segment_scout::add(const block_header& header, byte_view frame) {
    size_ += frame.size();
    link_ = check_chain::link_after(link_, frame);
    last_kind_ = header.kind.value_or(last_kind_);
    has_flushed_block_ = has_flushed_block_ || header.flushed;
    const std::size_t text_before = text_size_;
    try {
        if (size_ > max_segment_size ||
            !read_text(last_kind_, payload_of(header, frame, unmasked_), header.size))
            return false;
    } catch (const malformed&) {
        return false;
    }
    return text_size_ == text_before ||
           (text_size_ <= most_text && !sieve_.may_hold(blocks_.history()));
}

/// Returns false for a block whose text cannot be had without the lane for values.
bool segment_scout::read_text(block_kind kind, byte_view payload, std::size_t size) {
    const std::size_t start = blocks_.history().size();
    if (kind == block_kind::log) {
        has_log_block_ = true;
        const vocabulary& added = blocks_.read_vocabulary_only(payload, size);
        for (const value word : added.new_words()) {
            sieve_.add_word(added.words().subspan(word_offset(word), word_size(word)));
            text_size_ += word_size(word);
        }
        for (const text_extent skeleton : added.new_skeletons())
            sieve_.add_skeleton(skeleton);
    } else if ((kind == block_kind::stored || kind == block_kind::lz) &&
               (size <= max_brief_block || (has_log_block_ && text_size_ + size <= most_text))) {
        // Where plain blocks are the rule, searching them costs less than sifting them.
        const byte_view text =
            blocks_.decode(kind, payload, {unused_room_.prepare(size), size}, nullptr);
        sieve_.add_plain_text(
            {static_cast<std::uint32_t>(start), static_cast<std::uint32_t>(text.size())});
    } else {
        return false;
    }
    text_size_ += blocks_.history().size() - start;
    return true;
}

std::optional<std::uint64_t> segment_scout::verify(const marker& closing) const {
    if (closing.role == marker_role::first || closing.version != format_version::two ||
        closing.link != static_cast<std::uint32_t>(link_) ||
        closing.offset - offset_ > segment_limit(closing.version))
        return std::nullopt;
    return closing.offset - offset_;
}

} // namespace aifv::detail
