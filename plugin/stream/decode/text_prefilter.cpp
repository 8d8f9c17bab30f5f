#include "stream/decode/text_prefilter.hpp"

#include "query/lines.hpp"
#include "support/shelf.hpp"

namespace aifv::detail {

struct text_prefilter::vocabulary_search {
    explicit vocabulary_search(const wanted_texts& texts) : wanted(texts), own(texts) {}

    /// On any thread.
    bool rules_out(byte_view blocks, format_version version, const origin* origin) {
        const auto lent = for_threads.borrow(wanted);
        lent->start(version, origin);
        return lent->rules_out(blocks);
    }

    wanted_texts wanted;
    vocabulary_prefilter own; ///< For the segment that is arriving.
    shelf<vocabulary_prefilter> for_threads;
};

std::shared_ptr<text_prefilter::vocabulary_search>
text_prefilter::search_for(const wanted_texts& wanted) {
    auto search = std::make_shared<vocabulary_search>(wanted);
    return search->own.is_usable() ? search : nullptr;
}

text_prefilter::text_prefilter(const wanted_texts& wanted) : all_(search_for(wanted)) {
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
        others_ = search_for(others);
}

void text_prefilter::start(const marker& opening, const origin* origin) {
    opening_ = opening;
    origin_ = origin;
    for (vocabulary_search* const search : {all_.get(), others_.get()})
        if (search != nullptr)
            search->own.start(opening.version, origin);
}

bool text_prefilter::may_wait(byte_view blocks, bool has_flushed_block, bool has_threads) {
    if (has_flushed_block)
        return all_ && all_->own.rules_out(blocks);
    return has_threads || can_go_by_addresses() || (all_ && all_->own.read(blocks));
}

std::future<bool> text_prefilter::rules_out(byte_view blocks, const std::optional<summary>& known,
                                            thread_pool* threads) {
    const auto at_once = [](bool verdict) {
        std::promise<bool> given;
        given.set_value(verdict);
        return given.get_future();
    };
    const bool lacks_addresses = !keys_.empty() && known && known->addresses &&
                                 std::ranges::none_of(keys_, [&](std::uint64_t key) {
                                     return known->addresses->may_hold(key);
                                 });
    // Only a log block shows that the data is text, which a search has to know of its start.
    if (lacks_addresses && !has_others_ &&
        (opening_.offset != 0 ||
         parse_unit(blocks).block.kind.value_or(block_kind::log) == block_kind::log))
        return at_once(true);
    const std::shared_ptr<vocabulary_search>& search = lacks_addresses && others_ ? others_ : all_;
    if (search && threads != nullptr) {
        const auto task = std::make_shared<std::packaged_task<bool()>>(
            [search, copy = std::vector(blocks.begin(), blocks.end()), version = opening_.version,
             origin = origin_] { return search->rules_out(copy, version, origin); });
        std::future<bool> verdict = task->get_future();
        if (threads->start([task] { (*task)(); }))
            return verdict;
    }
    return at_once(search && search->own.rules_out(blocks));
}

} // namespace aifv::detail
