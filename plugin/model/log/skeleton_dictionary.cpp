#include "model/log/skeleton_dictionary.hpp"

namespace aifv::detail {
namespace {

/// A hash of the twelve bytes before a variable and the one after. Zeros stand before the skeleton.
std::uint64_t surroundings(const std::uint8_t* text, std::size_t mark) {
    std::array<std::uint8_t, 24> padded{};
    const std::uint8_t* before = padded.data() + mark % 12;
    if (mark >= 12)
        before = text + mark - 12;
    else
        std::memcpy(&padded[12], text, 12);
    return scramble(scramble(load<std::uint64_t>(before)) >> 7 ^ load<std::uint32_t>(before + 8) ^
                    std::uint64_t{text[mark + 1]} << 32);
}

} // namespace

std::uint16_t skeleton_dictionary::column_for(std::uint64_t key, skeleton_id owner) {
    const auto unused = static_cast<std::uint16_t>(columns.size());
    std::uint16_t& family = families[key >> 50];
    if (family == 0 || columns[family].key != key)
        family = unused;
    std::uint16_t chosen = family;
    if (family != unused && columns[family].owner == owner) {
        std::uint16_t& sibling = columns[columns[family].newest].sibling;
        chosen = sibling = sibling == 0 ? unused : sibling;
    }
    if (chosen == unused) {
        column& fresh = columns.emplace_back();
        fresh.key = key;
        fresh.family = family;
        fresh.last_slot = static_cast<std::uint32_t>(slots.size());
    }
    columns[family].owner = owner;
    columns[family].newest = chosen;
    return chosen;
}

skeleton_id skeleton_dictionary::add(const lz_history& history) {
    const auto id = static_cast<skeleton_id>(skeletons.size());
    skeleton& added = skeletons.emplace_back();
    added.text = history.skeleton_starts.back();
    added.size = static_cast<std::uint16_t>(history.text.size() - added.text);
    added.first_slot = static_cast<std::uint32_t>(slots.size());

    const std::uint8_t* const text = history.text.data() + added.text;
    std::size_t from = 0;
    while (const void* const found = std::memchr(text + from, variable_mark, added.size - from)) {
        const auto mark = static_cast<std::size_t>(static_cast<const std::uint8_t*>(found) - text);
        const std::uint16_t index = column_for(surroundings(text, mark), id);
        // A new slot takes after the one that its column used last.
        const auto place = static_cast<std::uint32_t>(slots.size());
        const std::uint32_t model = std::exchange(columns[index].last_slot, place);
        slot fresh = model == place ? slot{} : slots[model];
        fresh.column = index;
        fresh.literals = static_cast<std::uint16_t>(mark - from);
        slots.push_back(fresh);
        from = mark + 1;
    }
    added.slots = static_cast<std::uint16_t>(slots.size() - added.first_slot);
    push_recent(id);
    return id;
}

} // namespace aifv::detail
