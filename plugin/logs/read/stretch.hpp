#pragma once

// Workers share a file by stretches of its bytes. A stretch has the segments that start in it, but
// those are cut without regard to lines. So a line belongs to the stretch in which the line before
// it ends, unless a marker says that it starts just there.

#include "query/lines.hpp"
#include "stream/seek/marker_search.hpp"

namespace aifv::detail {

/// The markers at which a stretch starts and ends.
struct stretch_bounds {
    std::optional<found_marker> first; ///< Nothing if no segment starts in it.
    std::optional<found_marker> last;  ///< Nothing if it reaches the end of the file.

    /// A file without segments belongs to the stretch that starts it.
    static stretch_bounds of(const random_access_input& input, byte_range bytes,
                             bool has_segments) {
        stretch_bounds found;
        if (bytes.start == 0)
            found.first.emplace();
        else if (has_segments)
            found.first = first_marker(input, bytes.start, bytes.end);
        if (found.first && has_segments)
            found.last = first_marker(input, bytes.end, input.size);
        return found;
    }
};

/// The step of a reader that cuts the text of a stretch, and of what follows it, to its own lines.
/// Made without bounds, it passes everything on.
class stretch_cutter {
public:
    stretch_cutter() = default;
    explicit stretch_cutter(const stretch_bounds& bounds)
        : at_(bounds.first && bounds.first->at != 0 && !bounds.first->fields.after_line
                  ? place::before_first_line
                  : place::inside),
          owns_line_beyond_(bounds.last && !bounds.last->fields.after_line) {}

    /// Takes some of the text, and returns what is wanted of that.
    byte_view take(byte_view& text) {
        if (at_ == place::inside || at_ == place::beyond)
            return std::exchange(text, {});
        const std::size_t end = line_end(text, 0);
        const byte_view line = text.first(end != 0 ? end : text.size());
        text = text.subspan(line.size());
        const bool is_own = at_ == place::in_last_line;
        if (end != 0)
            at_ = is_own ? place::beyond : place::inside;
        return is_own ? line : byte_view{};
    }

    /// Call when the text of the stretch's own segments has ended.
    void reach_end() {
        at_ = at_ == place::inside && owns_line_beyond_ ? place::in_last_line : place::beyond;
    }

    [[nodiscard]] bool is_inside() const { return at_ == place::inside; }
    /// From then on, only the rest of a record can still be wanted.
    [[nodiscard]] bool is_beyond() const { return at_ == place::beyond; }

private:
    enum class place : std::uint8_t { before_first_line, inside, in_last_line, beyond };

    place at_ = place::inside;
    bool owns_line_beyond_ = false;
};

} // namespace aifv::detail
