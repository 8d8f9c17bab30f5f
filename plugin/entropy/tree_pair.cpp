#include "entropy/tree_pair.hpp"

#include <algorithm>

namespace aifv::detail {
namespace {

constexpr int max_grade = 2 * max_codeword_bits;

/// 0, 1, -1, 2, -2, ... as 0, 1, 2, 3, 4, ...
std::uint32_t fold(int value) {
    return static_cast<std::uint32_t>(value > 0 ? 2 * value - 1 : -2 * value);
}

int unfold(std::uint32_t value) {
    const auto magnitude = static_cast<int>((value + 1) / 2);
    return value % 2 != 0 ? magnitude : -magnitude;
}

void put_rice(bit_writer& out, std::uint32_t value, unsigned low) {
    out.put(std::uint64_t{1} << (value >> low), (value >> low) + 1);
    out.put(low_bits(value, low), low);
}

std::uint32_t take_rice(bit_reader& in, unsigned low) {
    const unsigned high = in.peek_zeros(48);
    in.skip(high + 1);
    return high << low | static_cast<std::uint32_t>(in.take(low));
}

/// Neighbours in an alphabet tend to be equally likely, so T0's grades are told against this.
struct grade_forecast {
    int twice = 20;
    [[nodiscard]] int next() const { return twice / 2; }
    void saw(int actual) { twice = (twice + 1) / 2 + actual; }
};

/// T1's grade is T0's plus a step, which tends to be the same as at the last entry with that grade.
/// Other steps come in the order 0, 1, 2, 3, -1, 4, -2, ...
class step_forecast {
public:
    step_forecast() {
        for (unsigned t0 = 0; t0 <= max_grade; ++t0)
            last_[t0] = t0 % 2;
    }

    std::uint32_t rank_of(grade t0, int step) {
        const std::uint32_t place = step < 0    ? 2 + fold(step)
                                    : step <= 2 ? static_cast<std::uint32_t>(step)
                                                : 2 + fold(step - 2);
        const std::uint32_t expected = std::exchange(last_[t0], place);
        return place == expected ? 0 : place + (place < expected ? 1 : 0);
    }
    int step_at(grade t0, std::uint32_t rank) {
        std::uint32_t& place = last_[t0];
        if (rank != 0)
            place = rank - (rank <= place ? 1 : 0);
        return place <= 2 ? static_cast<int>(place) : unfold(place - 2) + (place % 2 != 0 ? 2 : 0);
    }

private:
    std::array<std::uint32_t, max_grade + 1> last_{};
};

void write_symbols(bit_writer& out, std::span<const pair_entry> listed) {
    std::uint32_t runs = 0;
    for (std::size_t at = 0; at < listed.size(); ++at)
        runs += at == 0 || listed[at].symbol != listed[at - 1].symbol + 1 ? 1 : 0;
    out.put_gamma(runs);
    std::uint32_t earliest = 0;
    for (std::size_t at = 0; at < listed.size();) {
        std::uint32_t length = 1;
        while (at + length < listed.size() &&
               listed[at + length].symbol == listed[at].symbol + length)
            ++length;
        out.put_gamma(listed[at].symbol - earliest);
        out.put_gamma(length - 1);
        earliest = listed[at].symbol + length + 1;
        at += length;
    }
}

void read_symbols(bit_reader& in, unsigned alphabet, tree_pair& pair) {
    pair.clear();
    std::uint32_t symbol = 0;
    for (std::uint32_t runs = in.take_gamma(); runs > 0; --runs, ++symbol) {
        symbol += in.take_gamma();
        const std::uint32_t end = symbol + in.take_gamma() + 1;
        require(end <= alphabet, "a code lists a symbol outside its alphabet");
        for (; symbol < end; ++symbol)
            pair.push_back({static_cast<std::uint16_t>(symbol), lone_grades});
    }
}

} // namespace

void pair_maker::make(std::span<const symbol_count> counts, unsigned max_depth, successor next,
                      tree_pair& pair) {
    pair.clear();
    order_.clear(); // count above index, so that ties break the same everywhere
    for (const auto [symbol, count] : counts) {
        order_.push_back(std::uint64_t{count} << 16 | pair.size());
        pair.push_back({static_cast<std::uint16_t>(symbol), lone_grades});
    }
    if (pair.size() == 1)
        return;
    std::ranges::sort(order_, std::greater{});
    weights_.resize(order_.size());
    std::ranges::transform(order_, weights_.begin(), [](std::uint64_t key) { return key >> 16; });
    const shape_pair& shapes = builder_.build(weights_, static_cast<int>(max_depth), next);
    for (std::size_t tree = 0; tree < 2; ++tree)
        for_each_codeword(shapes[tree], [&](std::size_t rank, unsigned depth, bool master) {
            pair[order_[rank] & 0xFFFF].grades[tree] =
                static_cast<grade>(2 * depth + (master ? 1 : 0));
        });
}

void write_pair(bit_writer& out, std::span<const pair_entry> pair, unsigned alphabet) {
    const bool escape = pair.back().symbol == alphabet;
    out.put(escape ? 1 : 0, 1);
    write_symbols(out, pair.first(pair.size() - (escape ? 1 : 0)));
    if (pair.size() == 1)
        return;

    std::array<std::uint32_t, 3> sizes{}; // of T0's grades, by Rice parameter
    grade_forecast forecast;
    for (const pair_entry& entry : pair) {
        for (unsigned low = 0; low < sizes.size(); ++low)
            sizes[low] += (fold(entry.grades[0] - forecast.next()) >> low) + low;
        forecast.saw(entry.grades[0]);
    }
    const auto low = static_cast<unsigned>(std::ranges::min_element(sizes) - sizes.begin());
    out.put(low, 2);
    forecast = {};
    step_forecast steps;
    for (const pair_entry& entry : pair) {
        put_rice(out, fold(entry.grades[0] - forecast.next()), low);
        put_rice(out, steps.rank_of(entry.grades[0], entry.grades[1] - entry.grades[0]), 0);
        forecast.saw(entry.grades[0]);
    }
}

void read_pair(bit_reader& in, unsigned alphabet, format_version version, tree_pair& pair) {
    const bool escape = in.take(1) != 0;
    read_symbols(in, alphabet, pair);
    if (escape)
        pair.push_back({static_cast<std::uint16_t>(alphabet), lone_grades});
    require(!pair.empty(), "a code has no symbols");
    if (pair.size() == 1)
        return;

    const auto low = static_cast<unsigned>(in.take(2));
    grade_forecast forecast;
    step_forecast steps;
    for (pair_entry& entry : pair) {
        const int t0 = forecast.next() + unfold(take_rice(in, low));
        require(t0 >= 0 && t0 <= max_grade, "a codeword's length is out of range");
        const std::uint32_t rank = take_rice(in, 0);
        const int t1 = t0 + (feature::compact_codes.is_in(version)
                                 ? steps.step_at(static_cast<grade>(t0), rank)
                                 : 1 + unfold(rank));
        require(t1 >= 2 && t1 <= max_grade, "a codeword's length is out of range");
        entry.grades = {static_cast<grade>(t0), static_cast<grade>(t1)};
        forecast.saw(t0);
    }
}

} // namespace aifv::detail
