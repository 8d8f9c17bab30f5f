#include "logs/read/record_picker.hpp"

#include "query/foreign_formats.hpp"
#include "query/lines.hpp"

namespace aifv::detail {

void record_picker::reset() {
    times_.reset();
    learner_.reset();
    is_stopping_ = false;
}

void record_picker::start_file(joined_text& text, skip_rules& skips) {
    times_.start_file();
    set_file_time(text.file_time());
    if (text.can_look_ahead() && !learner_)
        learn_ahead(text);
    skips.times = [this](const time_summary& known) { return times_.wanted_size(known); };
    skips.starts_in_wanted_record = is_inside();
    if (!times_.has_rule()) // the lines that teach it must all come
        skips = {};
}

/// Each file may have its times in a way of its own. One that does not show how is taken to be
/// like the one before it, or else like a later one.
void record_picker::learn_ahead(joined_text& text) {
    std::optional<time_learner> first_unsure;
    for (std::size_t ahead = 0; ahead == 0 || !times_.has_rule(); ++ahead) {
        time_learner one(query_.time_after);
        const bool exists = text.preview(ahead, [&](byte_view piece) {
            if (one.text().empty())
                require_lines(piece);
            return !one.add(piece);
        });
        if (!exists && first_unsure)
            first_unsure->refuse();
        if (!exists)
            return;
        if (one.is_sure() && times_.has_rule() && still_fits(text, one.finding().rule.value()))
            return;
        if (one.is_sure())
            return adopt(one);
        if (one.finding().is_final && !times_.has_rule())
            one.refuse();
        if (!first_unsure && !one.text().empty())
            first_unsure = std::move(one);
    }
}

/// A rotated file may start in the middle of a long record, and the dates in that can mislead.
/// So the rule of the file before stays, unless it finds far fewer records than its rival.
bool record_picker::still_fits(joined_text& text, const time_rule& rival) {
    constexpr std::size_t sample_size = std::size_t{4} << 20;
    if (rival == times_.rule())
        return true;
    byte_buffer sample;
    text.preview(0, [&](byte_view piece) {
        sample.append(piece);
        return sample.size() < sample_size;
    });
    const byte_view whole = sample.view().first(line_start(sample.view(), sample.size()));
    const auto records_by = [&](const time_rule& rule) {
        record_finder finder(rule);
        std::size_t count = 0;
        for (std::size_t from = 0; finder.next(whole, from);)
            ++count;
        return count;
    };
    return 10 * records_by(times_.rule()) >= records_by(rival);
}

void record_picker::adopt(time_learner& sure) {
    times_.use(sure.finding().rule.value());
    notify_(weight::detail, sure.describe(times_.range()));
    if (const std::string zone = sure.foreign_zone(); !zone.empty())
        notify_(weight::warning,
                "its times are in " + zone + ", but are taken as local; set TZ to that zone");
}

/// Holds the lines back until the rule is known, and then returns them all.
byte_view record_picker::learn_from(byte_view lines, then ahead) {
    constexpr std::uint64_t enough_lines = 50;
    time_learner& learner = learner_ ? *learner_ : learner_.emplace(query_.time_after);
    const bool is_final = learner.add(lines) || ahead == then::finish ||
                          (ahead == then::flush && count_lines(learner.text()) >= enough_lines);
    if ((!is_final && ahead == then::more) || learner.text().empty())
        return {};
    if (learner.is_sure())
        adopt(learner);
    else if (is_final)
        learner.refuse();
    return times_.has_rule() ? learner.text() : byte_view{};
}

byte_view record_picker::take(byte_view lines, then ahead) {
    if (!times_.has_rule())
        lines = learn_from(lines, ahead);
    if (lines.empty())
        return {};
    if (is_stopping_)
        return times_.take_rest_of_record(lines);
    const byte_view kept = times_.take(lines);
    if (times_.has_outrun_year())
        notify_(weight::warning,
                "its times have no years and run past the file's date, so the earlier ones are "
                "taken for a year too late");
    return kept;
}

} // namespace aifv::detail
