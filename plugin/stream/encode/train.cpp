// Makes a dictionary of a sample.
//
// The sample is cut into a few parts, and each gives a block. Before a part is added, batches from
// it and from all later ones are rehearsed, as the user's will come after the whole sample. A draft
// is made in each style, and the one in which those batches come out smallest wins.

#include <aifv/dictionary.hpp>

#include "model/dictionary_draft.hpp"
#include "query/lines.hpp"
#include "stream/format/dictionary_format.hpp"
#include "support/spans.hpp"

namespace aifv::detail {
namespace {

/// Leaves room for the pairs.
constexpr std::size_t most_payloads = max_dictionary_size - (std::size_t{8} << 10);
/// A quoted string may stand both in the history and among the words, which share one limit.
constexpr std::size_t most_trained_text = max_dictionary_data * 3 / 8;
constexpr std::size_t longest_kept_line = std::size_t{64} << 10;

/// The end of the line that holds the byte before `place`. In data without lines it is `place`.
std::size_t after_line(byte_view text, std::size_t place) {
    if (place == 0 || place >= text.size())
        return std::min(place, text.size());
    const byte_view near = text.first(std::min(text.size(), place + longest_kept_line));
    return std::max(line_end(near, place - 1), place);
}

byte_view lines_between(byte_view text, std::size_t from, std::size_t to) {
    return text.first(after_line(text, to)).subspan(after_line(text, from));
}

std::size_t share_of(std::size_t size, std::size_t shares, std::size_t count) {
    return size / count * shares + size % count * shares / count;
}

/// About `size` bytes from all over the text, up to its very end.
byte_buffer excerpt(byte_view text, std::size_t size) {
    const std::size_t chunk_size = std::min<std::size_t>(size, 32768);
    const std::size_t count = size >= text.size() ? 1 : size / chunk_size;
    byte_buffer chunks;
    for (std::size_t nth = 1; nth <= count; ++nth) {
        const std::size_t end = after_line(text, share_of(text.size(), nth, count));
        const std::size_t start = end - std::min(end, size / count);
        const std::size_t line_start = after_line(text, start);
        chunks.append(text.first(end).subspan(line_start < end ? line_start : start));
    }
    return chunks;
}

/// Batches of the usual sizes from all over the text, of about 256 KiB in all.
std::vector<byte_view> batches_of(byte_view text) {
    constexpr std::array<std::size_t, 8> sizes{1024, 1, 1024, 1024, 256, 1024, 1024, 4096};
    constexpr std::size_t most = 256;
    std::vector<byte_view> batches;
    for (std::size_t nth = 0, end = 0, total = 0;
         nth < most && end < text.size() && total < most * 4096; ++nth) {
        const std::size_t start = std::max(end, after_line(text, share_of(text.size(), nth, most)));
        end = after_line(text, start + sizes[nth % sizes.size()]);
        if (start != end)
            batches.push_back(text.first(end).subspan(start));
        total += end - start;
    }
    return batches;
}

class trainer {
public:
    explicit trainer(byte_view sample)
        : sample_(sample), parts_(std::clamp<std::size_t>(sample.size() / 2048, 1, 8)) {}

    void try_style(dictionary_style style) {
        std::size_t size = std::min(sample_.size(), most_trained_text);
        for (std::size_t made = 0;
             (made = draft_of(style, size, false)->payloads_size()) > most_payloads;)
            size = share_of(size, most_payloads / 64 * 63, made);
        for (;; size -= size / 8) {
            const std::unique_ptr<dictionary_draft> draft = draft_of(style, size, true);
            byte_buffer bytes;
            write_dictionary(bytes, draft->finish());
            if (bytes.size() > max_dictionary_size)
                continue;
            // Whole lines gain the most from a longer batch, so a later style must win clearly.
            if (const std::size_t cost = draft->cost();
                best_.empty() || cost < least_cost_ - least_cost_ / 64) {
                least_cost_ = cost;
                best_ = std::move(bytes);
            }
            return;
        }
    }

    [[nodiscard]] byte_view best() const { return best_.view(); }

private:
    /// A draft that holds about `size` bytes of the sample.
    [[nodiscard]] std::unique_ptr<dictionary_draft>
    draft_of(dictionary_style style, std::size_t size, bool rehearses) const {
        auto draft = std::make_unique<dictionary_draft>(style);
        for (std::size_t nth = 0; nth < parts_; ++nth) {
            const std::size_t start = share_of(sample_.size(), nth, parts_);
            if (rehearses && nth != 0)
                draft->rehearse(batches_of(lines_between(sample_, start, sample_.size())),
                                dictionary_draft::novelty::unseen);
            const byte_view part =
                lines_between(sample_, start, share_of(sample_.size(), nth + 1, parts_));
            draft->add(excerpt(part, size == sample_.size() ? part.size() : size / parts_).view());
        }
        if (rehearses)
            draft->rehearse(batches_of(sample_), dictionary_draft::novelty::seen);
        return draft;
    }

    byte_view sample_;
    std::size_t parts_;
    byte_buffer best_;
    std::size_t least_cost_ = 0;
};

} // namespace
} // namespace aifv::detail

std::vector<std::byte> aifv::train(std::span<const std::byte> sample) {
    using detail::cut;
    if (sample.empty())
        throw std::invalid_argument("the sample for a dictionary is empty");
    detail::trainer trainer(detail::as_view(sample));
    for (const cut line_cut : {cut::lines, cut::fields, cut::words})
        trainer.try_style({model::log, line_cut});
    trainer.try_style({model::lz});
    const std::span<const std::byte> bytes = std::as_bytes(trainer.best());
    return {bytes.begin(), bytes.end()};
}
