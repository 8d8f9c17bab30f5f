#include "entropy/symbol_writer.hpp"

namespace aifv::detail {

symbol_writer::coded_block symbol_writer::finish_block(byte_buffer& out, unsigned tree) {
    std::vector<new_pair> pairs = planner_.plan(events_, codes_);
    std::size_t bound = 16 + 3 * events_.size(); // an escaped symbol takes at most 21 bits
    for (const new_pair& next : pairs)
        bound += max_description_bytes * next.pair.size();

    bit_writer bits(out.prepare(bound));
    bits.put_gamma(static_cast<std::uint32_t>(pairs.size()));
    replaced_.clear();
    unsigned earliest = 0;
    for (new_pair& next : pairs) {
        const unsigned alphabet = layout_.alphabets[next.context];
        bits.put_gamma(next.context - earliest);
        earliest = next.context + 1;
        write_pair(bits, next.pair, alphabet);
        replaced_.emplace_back(next.context, std::move(codes_[next.context]));
        codes_[next.context].table = encode_table(next.pair, alphabet);
        codes_[next.context].pair = std::move(next.pair);
    }
    const std::size_t description_bytes = bits.bits() / 8;
    tree = write_symbols(bits, tree);
    out.extend(bits.bytes());
    append_raw_fields(out, bits.bits(), raw_);
    raw_.clear();
    events_.clear();
    return {tree, description_bytes};
}

void symbol_writer::retract_block() {
    for (auto& [context, code] : replaced_)
        codes_[context] = std::move(code);
    replaced_.clear();
}

unsigned symbol_writer::write_symbols(bit_writer& out, unsigned tree) {
    bit_writer bits = out; // a local copy stays in registers
    const standing_code* const codes = codes_.data();
    for (const event next : events_) {
        const unsigned context =
            codes[next.optional()].table.empty() ? next.shared() : next.optional();
        const std::vector<table_entry>& table = codes[context].table;
        if (!table.empty()) [[likely]] {
            // Both trees' entries are loaded at once, so the load need not wait for `tree`.
            const unsigned in_t0 = table[2 * next.symbol()];
            const unsigned in_t1 = table[2 * next.symbol() + 1];
            const unsigned entry = (in_t0 | in_t1 << 16) >> (16 * tree) & 0xFFFF;
            if (in_t0 != unlisted) [[likely]] {
                bits.put(content_of(entry), length_of(entry));
                tree = next_tree(entry);
                continue;
            }
            const table_entry escape = table[table.size() - 2 + tree];
            bits.put(content_of(escape), length_of(escape));
            tree = next_tree(escape);
        }
        bits.put(tree, tree); // after a master, a one keeps what follows from being "00"
        bits.put(next.symbol(), escape_bits(layout_.alphabets[context]));
        tree = 0;
    }
    bits.put(tree, tree);
    out = bits;
    return tree;
}

} // namespace aifv::detail
