#include "entropy/symbol_writer.hpp"

namespace aifv::detail {

namespace {

void spell_out(bit_writer& out, unsigned symbol, unsigned alphabet) {
    const unsigned bits = escape_bits(alphabet);
    const unsigned shorter = short_escapes(alphabet);
    out.put(symbol >> (bits - 1) != 0 ? symbol + shorter : symbol,
            symbol < shorter ? bits - 1 : bits);
}

} // namespace

void symbol_writer::reset(const planning_effort& effort, const symbol_writer* origin) {
    planner_.reset(effort, origin != nullptr);
    if (std::exchange(origin_, origin) != origin)
        for (unsigned context = 0; context < max_contexts; ++context)
            choose_table(context);
    for (const unsigned context : with_pairs_) {
        own_[context].clear();
        choose_table(context);
    }
    with_pairs_.clear();
    pairs_ = {};
}

void symbol_writer::choose_table(unsigned context) {
    codes_[context] = !own_[context].empty() ? own_[context]
                      : origin_ != nullptr   ? origin_->codes_[context]
                                             : standing_codes::value_type{};
}

void symbol_writer::adopt(unsigned context, std::span<const pair_entry> pair) {
    if (own_[context].empty()) {
        with_pairs_.push_back(context);
        replaced_[context].clear();
    } else {
        own_[context].swap(replaced_[context]);
    }
    make_encode_table(pair, layout_.alphabets[context], own_[context]);
    choose_table(context);
}

bool symbol_writer::plan(std::span<const symbol_list> lanes) {
    pairs_ = planner_.plan(lanes, codes_);
    return !pairs_.empty();
}

std::size_t symbol_writer::bound(std::span<const symbol_list> lanes) const {
    std::size_t size = 32;
    for (const new_pair& next : pairs_)
        size += max_description_bytes * next.size;
    for (const symbol_list& lane : lanes) // an escaped symbol takes at most 22 bits
        size += 3 * lane.events().size() + max_field_bits / 8 * lane.raw_fields().size();
    return size;
}

void symbol_writer::write_pairs(bit_writer& out, bool (*belongs)(unsigned context)) {
    out.put_gamma(
        static_cast<std::uint32_t>(std::ranges::count_if(pairs_, belongs, &new_pair::context)));
    unsigned earliest = 0;
    for (const new_pair& next : pairs_) {
        if (!belongs(next.context))
            continue;
        out.put_gamma(next.context - earliest);
        earliest = next.context + 1;
        write_pair(out, planner_.entries(next), layout_.alphabets[next.context]);
        adopt(next.context, planner_.entries(next));
    }
}

void symbol_writer::retract_block() {
    for (const new_pair& next : std::exchange(pairs_, {})) {
        own_[next.context].swap(replaced_[next.context]);
        choose_table(next.context);
    }
}

unsigned symbol_writer::write_lane(bit_writer& out, const symbol_list& lane, unsigned tree) const {
    return run_for_cpu([&] {
        bit_writer bits = out; // local copies stay in registers
        unsigned now = tree;
        const std::span<const codeword_pair>* const codes = codes_.data();
        for (const event next : lane.events()) {
            const unsigned context =
                next.coded_in([codes](unsigned one) { return codes[one].data() != nullptr; });
            if (const codeword_pair* const table = codes[context].data()) [[likely]] {
                // Both trees' entries are loaded at once, so the load need not wait for the tree.
                const codeword_pair both = table[next.symbol()];
                const unsigned entry =
                    entry_in(both == unlisted ? codes[context].back() : both, now);
                bits.put(content_of(entry), length_of(entry));
                now = next_tree(entry);
                if (both != unlisted) [[likely]]
                    continue;
            }
            bits.put(now, now); // after a master, a one keeps what follows from being "00"
            spell_out(bits, next.symbol(), layout_.alphabets[context]);
            now = 0;
        }
        bits.put(now, now);
        out = bits;
        return now;
    });
}

void symbol_writer::write_raw_fields(bit_writer& out, std::span<const symbol_list> lanes) {
    run_for_cpu([&] {
        bit_writer bits = out;
        std::size_t size = bits.bits();
        for (const symbol_list& lane : lanes)
            for (const raw_field field : lane.raw_fields())
                size += field.bits();
        bits.put(0, static_cast<unsigned>((0 - size) % 8));
        for (std::size_t lane = lanes.size(); lane-- > 0;) {
            const std::span<const raw_field> fields = lanes[lane].raw_fields();
            for (std::size_t at = fields.size(); at-- > 0;)
                bits.put(fields[at].value(), fields[at].bits());
        }
        out = bits;
    });
}

} // namespace aifv::detail
