#include "model/model_chooser.hpp"

#include "entropy/code_cost.hpp"
#include "model/log/scan/token.hpp"
#include "model/log/utf16.hpp"

namespace aifv::detail {
namespace {

constexpr std::size_t shortest_run = 16;

bool is_run(byte_view block) {
    return block.size() >= shortest_run &&
           std::memcmp(block.data(), block.data() + 1, block.size() - 1) == 0;
}

/// The first block of some data that may start or end with a long run of one byte: the hole that
/// `copytruncate` leaves, or room that was set aside. Such a run would mislead the survey, so it
/// becomes a block of its own.
byte_view parted_from_run(byte_view data) {
    const std::size_t least = std::max<std::size_t>(data.size() / 16, 4096);
    if (data.size() <= least)
        return data;
    std::size_t size = data.size();
    if (is_run(data.first(least)))
        size = static_cast<std::size_t>(std::ranges::mismatch(data.subspan(1), data).in1 -
                                        data.subspan(1).begin() + 1);
    else if (is_run(data.last(least)))
        while (data[size - 1] == data.back())
            --size;
    return data.first(size);
}

/// What a few windows of some data hold.
class survey {
public:
    explicit survey(byte_view data) {
        constexpr std::size_t window_size = 512;
        constexpr std::size_t windows = 8;
        if (data.size() <= windows * window_size)
            add(data);
        else
            for (std::size_t window = 0; window < windows; ++window)
                add(data.subspan((data.size() - window_size) / (windows - 1) * window,
                                 window_size));
    }

    [[nodiscard]] bool is_utf16() const { return std::size_t{5} * controls_[0] >= 2 * size_; }

    /// Text may use one control byte of its own, to part records or fields.
    [[nodiscard]] bool is_text() const {
        std::size_t odd = 0;
        std::size_t commonest = 0;
        for (unsigned byte = 0; byte < controls_.size(); ++byte) {
            if (byte != '\t' && byte != '\n' && byte != '\r' && byte != 0x1B) {
                odd += controls_[byte];
                commonest = std::max<std::size_t>(commonest, controls_[byte]);
            }
        }
        return 32 * (odd - commonest) <= size_ && 5 * commonest <= size_;
    }

    /// Whether it is mostly base64 or the like, in which only copies find anything.
    [[nodiscard]] bool is_encoded() const {
        return size_ >= small_block && 2 * in_long_runs_ > size_;
    }
    [[nodiscard]] bool has_numbers() const { return 100 * numbers_ >= size_; }
    [[nodiscard]] bool has_lines() const {
        return controls_['\n'] + controls_['\r'] >= size_ / 1024 + 1;
    }

private:
    void add(byte_view window) {
        size_ += window.size();
        bool in_number = false;
        std::size_t run = 0;
        for (const std::uint8_t& byte : window) {
            const bool is_digit = scan::is(&byte, scan::digit);
            numbers_ += is_digit && !in_number ? 1 : 0;
            in_number = is_digit;
            run = scan::is(&byte, scan::alphanumeric) || byte == '+' || byte == '/' ? run + 1 : 0;
            in_long_runs_ += run > max_word_size ? (run == max_word_size + 1 ? run : 1) : 0;
            if (byte < controls_.size())
                ++controls_[byte];
        }
    }

    std::size_t size_ = 0;
    std::size_t numbers_ = 0;
    std::size_t in_long_runs_ = 0; ///< Bytes in runs of letters and digits too long for a word.
    std::array<std::uint32_t, ' '> controls_{};
};

/// Whether the text has line feeds after all, though the survey met too few: one in 64 KiB will do.
bool has_long_lines(byte_view text) {
    constexpr std::size_t longest = 65536;
    std::size_t wanted = 1 + text.size() / longest;
    for (; wanted > 0 && !text.empty(); --wanted) {
        const auto* const found =
            static_cast<const std::uint8_t*>(std::memchr(text.data(), '\n', text.size()));
        if (found == nullptr)
            break;
        text = text.subspan(static_cast<std::size_t>(found + 1 - text.data()));
    }
    return wanted == 0;
}

struct stretch {
    byte_counts counts;
    fixed_bits cost = 0;
    bool stored = false;

    explicit stretch(const byte_counts& given) : counts(given) {
        const count_summary sums = summarise(counts);
        const fixed_bits raw = 8 * one_bit * sums.total();
        stored = raw <= sums.with_new_pair();
        cost = std::min(raw, sums.with_new_pair());
    }
};

/// Ends a block of binary data where its byte frequencies change enough to pay for new codes.
AIFV_NEVER_INLINE void cut_at_change(model_choice& choice, byte_counts& counts) {
    constexpr std::size_t chunk_size = 16384;
    const byte_view data = choice.block;
    if (data.size() < 2 * chunk_size)
        return;
    stretch so_far(count_bytes(data.first(chunk_size)));
    std::size_t size = chunk_size;
    while (size < data.size()) {
        const std::size_t rest = data.size() - size;
        const byte_view chunk = data.subspan(size, rest < 2 * chunk_size ? rest : chunk_size);
        const stretch next(count_bytes(chunk));
        byte_counts sum = so_far.counts;
        for (std::size_t byte = 0; byte < sum.size(); ++byte)
            sum[byte] += next.counts[byte];
        const stretch joined(sum);
        // A stored block costs only its header; a coded one brings a dozen pairs.
        const fixed_bits price_of_cut = 8 * one_bit * (so_far.stored || next.stored ? 16 : 1024);
        if (joined.cost > so_far.cost + next.cost + price_of_cut)
            break;
        so_far = joined;
        size += chunk.size();
    }
    choice.block = choice.text = data.first(size);
    choice.counts = &(counts = so_far.counts);
}

} // namespace

model_choice model_chooser::choose(byte_view data, bool has_margins) {
    model_choice choice = choose_model(is_run(data) ? data : parted_from_run(data), has_margins);
    if (origin_ != nullptr && wanted_ == model::automatic)
        follow_origin(choice);
    if (choice.kind == block_kind::log) {
        if (const byte_view sorted = keys_.sort(choice.block); !sorted.empty()) {
            choice.kind = block_kind::rewritten_log;
            choice.text = sorted;
            choice.rewritten_as = rewriting::sorted_keys;
            choice.has_margins = choice.has_rival = false;
        }
    }
    return choice;
}

void model_chooser::learn(byte_view data, block_kind kind) {
    wanted_ = model::log;
    if (kind >= block_kind::log)
        choose(data, false);
    last_kind_ = kind >= block_kind::log ? block_kind::log : block_kind::lz;
}

/// What a dictionary knows is of use only to the model that has coded it, with the same line ends.
void model_chooser::follow_origin(model_choice& choice) const {
    if (choice.block.size() > most_led ||
        (choice.kind != block_kind::log && choice.kind != block_kind::lz))
        return;
    choice.has_rival = false;
    choice.ends = origin_->last_ends_;
    if (origin_->last_kind_ == block_kind::lz || choice.is_text)
        choice.kind = origin_->last_kind_;
}

model_choice model_chooser::choose_model(byte_view data, bool has_margins) {
    model_choice choice{.block = data, .text = data};
    const bool is_small = data.size() < small_block;
    if (is_run(data)) {
        choice.kind = block_kind::run;
        return choice;
    }
    if (wanted_ == model::bytes)
        choice.kind = is_small ? block_kind::small_bytes : block_kind::bytes;
    if (wanted_ == model::bytes || wanted_ == model::lz)
        return choice;
    choice.ends = last_ends_;
    if (is_small && last_kind_ == block_kind::log && data.back() == '\n' && data.size() > 1 &&
        data[data.size() - 2] != 0) {
        choice.kind = block_kind::log; // a flushed line, of which a survey would tell nothing
        return choice;
    }

    survey found(data);
    const bool is_utf16 = found.is_utf16();
    if (is_utf16) {
        squeeze_utf16(data, squeezed_);
        if (const survey inner(squeezed_.view());
            squeezed_.size() < data.size() && inner.is_text()) {
            found = inner;
            choice.text = squeezed_.view();
        }
    }
    const bool is_text = choice.is_text = found.is_text();
    const bool is_log =
        is_text && !found.is_encoded() &&
        (found.has_numbers() || found.has_lines() || (is_small && last_kind_ >= block_kind::log));
    if (is_log || wanted_ == model::log) {
        choice.kind =
            choice.text.data() == data.data() ? block_kind::log : block_kind::rewritten_log;
        choice.has_margins = has_margins && choice.kind == block_kind::log;
        if (!is_small)
            choice.ends = found.has_lines() || has_long_lines(choice.text)
                              ? line_ends{}
                              : find_line_ends(choice.text);
    } else {
        choice.text = data;
        if (!is_text && !is_utf16)
            cut_at_change(choice, counts_);
    }
    if (wanted_ == model::automatic) {
        constexpr std::size_t least_tried = 8192; // a small batch of a log has no time for trials
        choice.has_rival = is_text && !is_utf16 && data.size() >= least_tried;
        choice.may_be_bytes = data.size() >= (is_log ? least_tried : small_block);
    }
    last_kind_ = choice.kind;
    last_ends_ = choice.ends;
    return choice;
}

} // namespace aifv::detail
