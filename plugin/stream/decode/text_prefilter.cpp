#include "stream/decode/text_prefilter.hpp"

#include "query/lines.hpp"

namespace aifv::detail {
namespace {

std::unique_ptr<vocabulary_prefilter> prefilter_for(const wanted_texts& wanted) {
    vocabulary_matcher matcher(wanted);
    if (!matcher.is_usable())
        return nullptr;
    return std::make_unique<vocabulary_prefilter>(std::move(matcher));
}

} // namespace

text_prefilter::text_prefilter(const wanted_texts& wanted) : all_(prefilter_for(wanted)) {
    wanted_texts others = wanted;
    std::erase_if(others.texts, [&](const std::string& text) {
        const std::size_t before = keys_.size();
        raw_buffer<std::uint32_t> line_ends;
        scan_for_addresses(view_of(text), keys_, line_ends);
        keys_.resize(std::min(keys_.size(), before + 1));
        return keys_.size() != before;
    });
    has_others_ = !others.texts.empty();
    if (has_others_ && !keys_.empty())
        others_ = prefilter_for(others);
}

void text_prefilter::start(const marker& opening) {
    opening_ = opening;
    for (vocabulary_prefilter* const vocabulary : {all_.get(), others_.get()})
        if (vocabulary != nullptr)
            vocabulary->start(opening.version);
}

bool text_prefilter::may_wait(byte_view blocks, bool has_flushed_block) {
    if (has_flushed_block)
        return all_ && all_->rules_out(blocks);
    return can_go_by_addresses() || (all_ && all_->read(blocks));
}

bool text_prefilter::rules_out(byte_view blocks, const std::optional<summary>& known) {
    const bool lacks_addresses = !keys_.empty() && known && known->addresses &&
                                 std::ranges::none_of(keys_, [&](std::uint64_t key) {
                                     return known->addresses->may_hold(key);
                                 });
    // Only a log block shows that the data is text, which a search has to know of its start.
    if (lacks_addresses && !has_others_ &&
        (opening_.offset != 0 ||
         parse_unit(blocks).block.kind.value_or(block_kind::log) == block_kind::log))
        return true;
    vocabulary_prefilter* const vocabulary =
        lacks_addresses && others_ ? others_.get() : all_.get();
    return vocabulary != nullptr && vocabulary->rules_out(blocks);
}

} // namespace aifv::detail
