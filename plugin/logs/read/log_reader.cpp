// The reader is a chain of steps, each of which a query may leave out: log_text gives the text of
// the files, line_joiner cuts it at line ends, time_filter picks records, and line_filter lines.

#include <aifv/log_reader.hpp>

#include <aifv/detail/failure.hpp>

#include "logs/read/log_text.hpp"
#include "logs/read/time_filter.hpp"
#include "logs/writer_locks.hpp"
#include "query/foreign_formats.hpp"

namespace aifv {

using namespace detail;

namespace {

log_query checked(log_query query) {
    validate(query.decoding);
    if ((query.follow || query.tail ? 1 : 0) + (query.range ? 1 : 0) + (query.share ? 1 : 0) > 1)
        throw std::invalid_argument("a range and a share exclude each other, a tail and following");
    if (query.range && query.range->start > query.range->end)
        throw std::invalid_argument("the range runs backwards");
    if (query.share && (query.share->k < 1 || query.share->k > query.share->n))
        throw std::invalid_argument("that share does not exist");
    if (!query.time_after.empty() && query.since.empty() && query.until.empty())
        throw std::invalid_argument("time-after goes with since or until");
    if (query.time_after.size() > time_rule::max_anchor - 6 ||
        query.time_after.find('\n') != std::string::npos)
        throw std::invalid_argument("time-after takes up to 57 bytes of one line");
    return query;
}

} // namespace

struct log_reader::state {
    enum class phase : std::uint8_t { closed, between_files, in_file, ending, ended };
    /// Where it is, as to the ends of a log_input's stretch.
    enum class edge : std::uint8_t { before_first_line, inside, in_last_line, in_last_record };

    explicit state(log_query given)
        : query(checked(std::move(given))),
          text(query,
               [this](log_notice::weight is, std::string what) { notify(is, std::move(what)); }) {
        if (!query.since.empty() || !query.until.empty())
            times.emplace(query);
        const wanted_texts wanted(query.decoding);
        if (!wanted.texts.empty()) {
            lines.emplace(wanted);
            prefilter.emplace(wanted);
        }
        needs_lines = (query.needs_lines || query.rotated || lines || times) && !wanted.are_wide();
    }

    void notify(log_notice::weight is, std::string what) const {
        if (query.on_notice)
            query.on_notice({is, std::move(what)});
    }

    void reset() {
        now = phase::closed;
        at = edge::inside;
        failure = nullptr;
        unfiltered = held = {};
        runs = {};
        joiner.reset();
        learner.reset();
        if (times)
            times->reset();
        if (lines)
            lines->reset();
    }

    /// Each file may have its times in a way of its own. One that does not show how is taken to be
    /// like the one before it, or else like a later one.
    void learn_times_ahead() {
        std::optional<time_learner> first_unsure;
        for (std::size_t ahead = 0; ahead == 0 || !times->has_rule(); ++ahead) {
            time_learner one(query.time_after);
            const bool exists = text.preview(ahead, [&](byte_view piece) {
                if (one.text().empty())
                    require_lines(piece);
                return !one.add(piece);
            });
            if (!exists && first_unsure)
                first_unsure->refuse();
            if (!exists)
                return;
            if (one.is_sure() && times->has_rule() && still_fits(one.finding().rule.value()))
                return;
            if (one.is_sure())
                return adopt(one);
            if (one.finding().is_final && !times->has_rule())
                one.refuse();
            if (!first_unsure && !one.text().empty())
                first_unsure = std::move(one);
        }
    }

    /// A rotated file may start in the middle of a long record, and the dates in that can mislead.
    /// So the rule of the file before stays, unless it finds far fewer records than its rival.
    bool still_fits(const time_rule& rival) {
        constexpr std::size_t sample_size = std::size_t{4} << 20;
        if (rival == times->rule())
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
        return 10 * records_by(times->rule()) >= records_by(rival);
    }

    void adopt(time_learner& sure) {
        times->use(sure.finding().rule.value());
        notify(log_notice::weight::detail, sure.describe(times->range()));
        if (const std::string zone = sure.foreign_zone(); !zone.empty())
            notify(log_notice::weight::warning,
                   "its times are in " + zone + ", but are taken as local; set TZ to that zone");
    }

    void start_file() {
        if (text.is_past_stretch()) {
            const bool owns_line = at == edge::inside && text.owns_first_line_past();
            const bool owns_record = at == edge::inside && times && times->is_inside();
            at = owns_line ? edge::in_last_line : edge::in_last_record;
            now = owns_line || owns_record ? now : phase::ending;
            return text.start(std::nullopt);
        }
        skip_rules skips{.context = lines ? query.context : std::nullopt,
                         .starts_line = joiner.is_at_line_start() && at == edge::inside};
        if (prefilter && prefilter->is_usable())
            skips.texts = &*prefilter;
        if (times) {
            times->start_file();
            times->range().set_file_time(text.file_time());
            if (text.can_plan() && !learner)
                learn_times_ahead();
            skips.times = [this](const time_summary& known) { return times->wanted_size(known); };
            skips.is_outside_times = [this] {
                return !times->is_inside() && joiner.is_at_line_start();
            };
            skips.starts_in_wanted_record = times->is_inside();
        }
        text.start(skips.texts != nullptr || skips.times ? std::optional(skips) : std::nullopt);
        has_text = false;
    }

    /// For a pipe or a followed file, whose lines wait until the rule is known. `is_due` says that
    /// no more are at hand.
    void learn_times(byte_view whole, bool is_due) {
        constexpr std::uint64_t enough_lines = 50;
        if (!learner)
            learner.emplace(query.time_after);
        const bool is_final =
            learner->add(whole) ||
            (is_due && (now != phase::in_file || count_lines(learner->text()) >= enough_lines));
        if ((!is_final && !is_due) || learner->text().empty())
            return;
        if (learner->is_sure()) {
            adopt(*learner);
            held = learner->text();
        } else if (is_final) {
            learner->refuse();
        }
    }

    byte_view filter(byte_view whole) {
        if (times && !times->has_rule()) {
            learn_times(whole, false);
            return {};
        }
        if (times)
            whole = times->take(whole);
        if (times && times->has_outrun_year())
            notify(log_notice::weight::warning,
                   "its times have no years and run past the file's date, so the earlier ones are "
                   "taken for a year too late");
        if (lines && query.context) {
            runs = lines->take_with_context(whole, *query.context);
            return {};
        }
        return lines ? lines->take(whole) : whole;
    }

    byte_view take(byte_view& data) {
        return lines || times ? filter(joiner.take(data)) : std::exchange(data, {});
    }

    byte_view take_at_edge() {
        if (at == edge::in_last_record) {
            const byte_view whole =
                times && times->is_inside() ? joiner.take(unfiltered) : byte_view{};
            const byte_view own = whole.first(whole.empty() ? 0 : times->size_before_record(whole));
            if (!times || !times->is_inside() || own.size() != whole.size()) {
                joiner.reset();
                unfiltered = {};
                now = phase::ending;
            }
            return filter(own);
        }
        const std::size_t end = line_end(unfiltered, 0);
        byte_view line = unfiltered.first(end != 0 ? end : unfiltered.size());
        const std::size_t size = line.size();
        const byte_view found =
            at == edge::in_last_line ? take(line) : std::exchange(line, {}).first(0);
        unfiltered = unfiltered.subspan(size - line.size());
        if (end != 0 && line.empty())
            at = at == edge::in_last_line ? edge::in_last_record : edge::inside;
        return found;
    }

    /// Returns false if a followed file has nothing new.
    bool fetch() {
        if (now == phase::between_files) {
            now = text.next_file() ? phase::in_file : phase::ending;
            if (now == phase::in_file)
                start_file();
            return true;
        }
        const std::optional<text_piece> piece = text.next();
        if (!piece) {
            now = phase::between_files;
        } else if (piece->skipped_lines) {
            has_text = true; // only a file's start tells what it is
            if (lines)
                lines->pass_over(*piece->skipped_lines);
            if (times)
                times->pass_over();
        } else if (piece->text.empty()) {
            if (times && !times->has_rule())
                learn_times({}, true);
            return !held.empty();
        } else {
            if (needs_lines && !std::exchange(has_text, true) && at == edge::inside)
                require_lines(piece->text);
            if (times && query.follow)
                times->range().set_file_time(text.file_time());
            unfiltered = piece->text;
        }
        return true;
    }

    /// Ends the last line, also before an error. The line feed that it may lack is added for the
    /// filters.
    byte_view finish() {
        byte_view last = joiner.finish();
        const bool lacks_line_feed = !last.empty();
        if (at == edge::in_last_record && lacks_line_feed)
            last = last.first(times.value().size_before_record(last));
        if (times && !times->has_rule()) {
            learn_times(last, !failure);
            last = std::exchange(held, {});
        }
        now = phase::ended;
        if (last.empty())
            return {};
        const bool may_drop_it =
            lacks_line_feed &&
            (!lines || (!query.ends_last_line && !lines->take(last_lines(last, 1)).empty()));
        const byte_view kept = filter(last);
        const bool ends_there = may_drop_it && !kept.empty() && (!times || times->is_inside());
        return kept.first(kept.size() - (ends_there ? 1 : 0));
    }

    byte_view next() {
        for (byte_view found;;) {
            if (!runs.empty()) {
                line_number = runs.front().first_line;
                return std::exchange(runs, runs.subspan(1)).front().text;
            }
            if (!held.empty()) {
                found = filter(std::exchange(held, {}));
            } else if (!unfiltered.empty()) {
                found = at == edge::inside ? take(unfiltered) : take_at_edge();
            } else if (now == phase::ending) {
                found = finish();
            } else if (now == phase::ended || now == phase::closed) {
                if (failure)
                    std::rethrow_exception(failure);
                return {};
            } else {
                try {
                    if (!fetch())
                        return {};
                } catch (const std::system_error&) { // which aifv::error is too
                    failure = std::current_exception();
                    now = phase::ending;
                }
            }
            if (!found.empty())
                return found;
        }
    }

    log_query query;
    log_text text;
    line_joiner joiner;
    std::optional<time_filter> times;
    std::optional<time_learner> learner;
    std::optional<line_filter> lines;
    std::optional<text_prefilter> prefilter;
    bool needs_lines = false;

    phase now = phase::closed;
    edge at = edge::inside;
    bool has_text = false; ///< Of this file.
    byte_view unfiltered;
    byte_view held; ///< The lines that have waited for the rule for times.
    std::span<const line_filter::run> runs;
    std::uint64_t line_number = 0;
    std::exception_ptr failure;
};

log_reader::log_reader(log_query query) : state_(std::make_unique<state>(std::move(query))) {}
log_reader::log_reader(const std::filesystem::path& path, log_query query)
    : log_reader(std::move(query)) {
    open(path);
}
log_reader::log_reader(log_reader&&) noexcept = default;
log_reader& log_reader::operator=(log_reader&&) noexcept = default;
log_reader::~log_reader() = default;

void log_reader::open(const std::filesystem::path& path) {
    state_->reset();
    state_->text.open(path);
    state_->now = state::phase::between_files;
}

void log_reader::open_descriptor(int descriptor) {
    state_->reset();
    state_->text.open(posix::file::duplicate_of(descriptor));
    state_->now = state::phase::between_files;
}

void log_reader::open(log_input input) {
    state_->reset();
    state_->text.open(std::move(input));
    state_->now = state::phase::between_files;
    state_->at =
        state_->text.lacks_first_line() ? state::edge::before_first_line : state::edge::inside;
}

std::string_view log_reader::read() {
    state& self = *state_;
    try {
        return text_of(self.next());
    } catch (...) {
        const std::exception_ptr failure = current_failure();
        self.reset();
        self.failure = failure;
        throw;
    }
}

bool log_reader::at_end() const {
    const state& self = *state_;
    return (self.now == state::phase::ended || self.now == state::phase::closed) &&
           self.runs.empty() && !self.failure;
}

std::uint64_t log_reader::line_number() const {
    return state_->line_number;
}

const std::filesystem::path& log_reader::path() const {
    return state_->text.path();
}

std::uint64_t log_reader::position() const {
    return state_->text.position();
}

bool is_being_written(int descriptor) {
    return has_writer(descriptor);
}

} // namespace aifv
