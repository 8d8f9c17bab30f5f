#include "model/log/skeleton_catalogue.hpp"

namespace aifv::detail {
namespace {

/// A hash of the twelve bytes before a variable and the one after. Zeros stand before the skeleton.
std::uint64_t surroundings(const std::uint8_t* text, std::size_t mark) {
    constexpr std::size_t reach = 12;
    std::array<std::uint8_t, 2 * reach> padded{};
    const std::uint8_t* before = padded.data() + mark % reach;
    if (mark >= reach)
        before = text + mark - reach;
    else
        std::memcpy(&padded[reach], text, reach);
    return scramble(scramble(load<std::uint64_t>(before)) >> 7 ^ load<std::uint32_t>(before + 8) ^
                    std::uint64_t{text[mark + 1]} << 32);
}

} // namespace

void skeleton_catalogue::clear(format_version version) {
    skeletons.assign(1, {});
    slots.assign(echo_reach, {});
    columns.assign(1, {});
    links_.assign(1, {});
    recent.clear();
    families_.clear();
    expectations_.clear();
    trail_ = trail_hash_ = 0;
    last_was_fresh_ = full_ = false;
    used_.clear();
    unused_ = {};

    const bool has_own_contexts = feature::own_contexts.is_in(version);
    trail_shift_ = has_own_contexts ? 0 : 16; // four skeletons, or three
    columns_end_ = context::columns_end(version);
    until_own_context_ = has_own_contexts ? slot::busy : 0;
    used_rankings_ = 0;
}

void skeleton_catalogue::settle() {
    for (skeleton& one : skeletons)
        one.last_piece = 0;
    used_.clear();
    families_.settle();
    rankings_.resize(used_rankings_);
    std::ranges::for_each(rankings_, &ranking::settle);
}

void skeleton_catalogue::return_to(const skeleton_catalogue& origin) {
    const auto restore_column = [&](column_id id) {
        if (id < origin.columns.size())
            columns[id] = origin.columns[id];
    };
    const auto restore_link = [&](column_id id) {
        if (id < origin.links_.size())
            links_[id] = origin.links_[id];
    };
    for (const skeleton_id id : used()) {
        const bool is_new = id >= origin.skeletons.size();
        for (const slot& at : slots_of(id)) {
            if (is_new) {
                restore_link(at.column);
                restore_link(columns[at.column].family);
            }
            restore_column(at.column);
        }
        if (!is_new) {
            std::ranges::copy(origin.slots_of(id), slots.data() + skeletons[id].first_slot);
            skeletons[id] = origin.skeletons[id];
        }
    }
    restore_column(previous_variable);
    skeletons[skeleton_in(origin.trail_, 0)] = origin.skeletons[skeleton_in(origin.trail_, 0)];
    skeletons.resize(origin.skeletons.size());
    slots.resize(origin.slots.size());
    columns.resize(origin.columns.size());
    links_.resize(origin.links_.size());
    used_.clear();

    used_rankings_ = origin.used_rankings_;
    for (std::size_t at = 0; at < used_rankings_; ++at)
        rankings_[at].return_to(origin.rankings_[at]);
    families_.return_to(origin.families_);
    recent = origin.recent;
    expectations_ = origin.expectations_;
    trail_ = origin.trail_;
    trail_hash_ = origin.trail_hash_;
    last_was_fresh_ = origin.last_was_fresh_;
    unused_ = origin.unused_;
}

void skeleton_catalogue::adopt(column& of, const recipe& sent) {
    of.recipe = sent;
    if (!sent.ranks || of.ranking != 0 || used_rankings_ == max_rankings)
        return;
    of.ranking = ++used_rankings_;
    rankings_.resize(std::max<std::size_t>(rankings_.size(), used_rankings_));
    ranking_of(of).clear();
}

std::size_t skeleton_catalogue::memory() const {
    return std::span(skeletons).size_bytes() + std::span(slots).size_bytes() +
           std::span(columns).size_bytes() + std::span(links_).size_bytes() +
           std::size_t{used_rankings_} * ranking::most_places * sizeof(value);
}

inline column_id skeleton_catalogue::column_for(std::uint64_t key, skeleton_id owner) {
    const auto unused = static_cast<column_id>(columns.size());
    column_id& family = families_[key];
    if (family == 0 || links_[family].key != key)
        family = unused;
    column_id chosen = family;
    if (family != unused && links_[family].owner == owner) {
        column_id& sibling = links_[links_[family].newest].sibling;
        chosen = sibling = sibling == 0 ? unused : sibling;
    }
    if (chosen == unused) {
        column& fresh = columns.emplace_back();
        fresh.family = family;
        fresh.last_slot = static_cast<std::uint32_t>(slots.size());
        links_.push_back({key});
    }
    links_[family].owner = owner;
    links_[family].newest = chosen;
    return chosen;
}

skeleton_id skeleton_catalogue::add(const lz_history& history, text_extent extent) {
    const auto id = static_cast<skeleton_id>(skeletons.size());
    skeleton& added = skeletons.emplace_back();
    added.text = extent.start;
    added.size = static_cast<std::uint16_t>(extent.size);
    added.first_slot = static_cast<std::uint32_t>(slots.size());
    added.until_context = until_own_context_;

    const std::uint8_t* const text = history.text.data() + added.text;
    std::size_t from = 0;
    for (std::size_t chunk = 0; chunk < extent.size; chunk += 32) {
        const auto inside = static_cast<unsigned>(std::min<std::size_t>(extent.size - chunk, 32));
        for (std::uint64_t marks = low_bits(places_of(text + chunk, variable_mark), inside);
             marks != 0; marks &= marks - 1) {
            const std::size_t mark = chunk + static_cast<std::size_t>(std::countr_zero(marks));
            const column_id index = column_for(surroundings(text, mark), id);
            // A new slot takes after the one that its column used last.
            const auto place = static_cast<std::uint32_t>(slots.size());
            const std::uint32_t model = std::exchange(columns[index].last_slot, place);
            slot& fresh = slots.emplace_back();
            fresh.last = slots[model].last;
            fresh.offset = slots[model].offset;
            fresh.usual = slots[model].usual;
            fresh.column = index;
            fresh.literals = static_cast<std::uint16_t>(mark - from);
            fresh.until_context = until_own_context_;
            from = mark + 1;
        }
    }
    added.slots = static_cast<std::uint16_t>(slots.size() - added.first_slot);
    added.tail = static_cast<std::uint16_t>(extent.size - 1 - from);
    push_recent(id);
    full_ = skeletons.size() >= max_skeletons || slots.size() >= max_slots ||
            columns.size() >= max_columns;
    return id;
}

} // namespace aifv::detail
