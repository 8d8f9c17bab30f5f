#pragma once

#include "query/foreign_formats.hpp"
#include "query/line_filter.hpp"
#include "query/line_joiner.hpp"
#include "stream/decode/text_decoder.hpp"
#include "stream/decode/text_prefilter.hpp"

namespace aifv::detail {

/// Keeps the lines of a decoder's text that params::match asks for.
class line_search {
public:
    explicit line_search(const wanted_texts& wanted)
        : lines_(wanted), prefilter_(wanted), may_be_wide_(wanted.are_wide()) {}
    /// Null if nothing is to be matched.
    static std::unique_ptr<line_search> of(const params& settings) {
        const wanted_texts wanted(settings);
        return wanted.texts.empty() ? nullptr : std::make_unique<line_search>(wanted);
    }

    /// For skip_rules. Null if no segment could be skipped.
    text_prefilter* prefilter() { return prefilter_.is_usable() ? &prefilter_ : nullptr; }

    void reset() {
        joiner_.reset();
        has_started_ = false;
        unfiltered_ = {};
        failure_ = nullptr;
    }

    /// The next lines, or none once fetch() has no more pieces. `is_final` says that it never will.
    /// A last line that an error cuts short comes before that error.
    template <class Fetch>
    byte_view next(Fetch fetch, bool is_final) {
        for (byte_view found;;) {
            if (!unfiltered_.empty()) {
                found = lines_.take(joiner_.take(unfiltered_));
            } else if (failure_) {
                std::rethrow_exception(failure_);
            } else if (!refill(fetch)) {
                found = failure_ || is_final ? lines_.take(joiner_.finish()) : byte_view{};
                if (!failure_)
                    return found;
            }
            if (!found.empty())
                return found;
        }
    }

private:
    template <class Fetch>
    bool refill(Fetch fetch) {
        std::optional<text_piece> piece;
        try {
            piece = fetch();
        } catch (const error&) {
            failure_ = std::current_exception();
        }
        if (!piece)
            return false;
        if (!std::exchange(has_started_, true) && !may_be_wide_)
            require_lines(piece->text);
        unfiltered_ = piece->text;
        return true;
    }

    line_filter lines_;
    text_prefilter prefilter_;
    line_joiner joiner_;
    bool may_be_wide_;
    bool has_started_ = false;
    byte_view unfiltered_;
    std::exception_ptr failure_;
};

} // namespace aifv::detail
