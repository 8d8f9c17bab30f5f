#include <aifv/detail/slice.hpp>

#include <aifv/detail/failure.hpp>

#include "stream/decode/line_search.hpp"
#include "stream/decode/output_limit.hpp"
#include "stream/seek/stream_layout.hpp"
#include "stream/seek/text_reader.hpp"

namespace aifv::detail {

slice locate(const random_access_input& input, byte_range range, const params& settings) {
    const stream_layout layout(input, settings);
    const entry_point entry = layout.entry_for(range.start);
    slice found{entry.position, {range.start - entry.offset, range.end - entry.offset}};
    if (layout.is_known() && settings.threads != 1 && range.start != range.end)
        if (const auto closing =
                first_marker(input, layout.entry_for(range.end - 1).position + 1, input.size))
            found.likely_end = closing->at + closing->size;
    return found;
}

struct slice_reader::state {
    state(random_access_input source, const slice& wanted, const params& settings)
        : input(std::move(source)), search(line_search::of(settings)),
          text(input, wanted, with_room_to_skip(settings), settings.max_output,
               search ? search->prefilter() : nullptr) {}

    byte_view next() {
        if (search)
            return search->next([&] { return text.next(); }, true);
        return text.next().value_or(text_piece{}).text;
    }

    random_access_input input;
    std::unique_ptr<line_search> search;
    slice_text text;
    std::exception_ptr failure;
};

slice_reader::slice_reader(random_access_input input, const slice& wanted, const params& settings)
    : state_(std::make_unique<state>(std::move(input), wanted, settings)) {}
slice_reader::~slice_reader() = default;

std::span<const std::byte> slice_reader::next() {
    if (state_->failure)
        std::rethrow_exception(state_->failure);
    try {
        return std::as_bytes(state_->next());
    } catch (...) {
        state_->failure = current_failure();
        throw;
    }
}

} // namespace aifv::detail
