#include "logs/read/file_order.hpp"

#include "logs/read/membership.hpp"
#include "query/lines.hpp"

#include <map>

namespace aifv::detail {
namespace {

using namespace std::chrono_literals;
using kind = rotation_tag::kind;
using std::chrono::nanoseconds;

/// Files whose dates of change are closer than this may have got them by being copied together.
constexpr nanoseconds copying_time = 1min;

struct ranked_file {
    rotated_file* file;
    std::optional<instant> first_time{};
    std::size_t series = 0;
    std::size_t place_by_name = 0;
    bool has_ambiguous_name = false;
    std::size_t date_group = 0;

    [[nodiscard]] nanoseconds changed() const { return file->source.stamp.changed; }
    [[nodiscard]] std::uint64_t number() const { return file->source.number; }
    [[nodiscard]] const rotation_tag& tag() const { return file->name.tag; }
    [[nodiscard]] std::string path() const { return file->source.path.string(); }
};
using file_row = std::vector<ranked_file>;

/// Sorts the files that have a key among the places that those hold.
template <class Key>
void sort_those_with(file_row& files, Key key) {
    file_row keyed;
    std::ranges::copy_if(files, std::back_inserter(keyed),
                         [&](const ranked_file& one) { return key(one).has_value(); });
    std::ranges::stable_sort(keyed, {}, [&](const ranked_file& one) { return key(one).value(); });
    auto next = keyed.begin();
    for (ranked_file& place : files)
        if (key(place))
            place = *next++;
}

/// Puts the files of a series in the order of their tags. Where the day and the month could be
/// swapped, and that would change it, they are marked.
void sort_by_tags(file_row& series) {
    bool is_sorted = false;
    for (std::size_t way = 0; way < series.front().tag().readings.size(); ++way) {
        const auto comes_first = [&](const ranked_file& left, const ranked_file& right) {
            return left.tag().readings[way] < right.tag().readings[way];
        };
        if (!std::ranges::all_of(series, [&](const ranked_file& one) {
                return one.tag().readings[way].has_value();
            }))
            continue;
        if (!std::exchange(is_sorted, true))
            std::ranges::stable_sort(series, comes_first);
        else if (!std::ranges::is_sorted(series, comes_first))
            is_sorted = series.front().has_ambiguous_name = true;
    }
    const bool is_ambiguous = !is_sorted || series.front().has_ambiguous_name ||
                              series.front().tag().readings[0] == rotation_tag::reading{};
    for (ranked_file& one : series)
        one.has_ambiguous_name = is_ambiguous && one.number() == 0;
}

class orderer {
public:
    orderer(coverage has, const notifier& notify) : has_(has), notify_(notify) {}

    file_row sort(const file_row& unsorted) {
        file_row files = by_names(unsorted);
        group_by_dates(files);
        std::ranges::stable_sort(files, {}, &ranked_file::date_group);
        const file_row without_records = files;
        sort_those_with(files, [](const ranked_file& one) { return one.first_time; });
        has_moved_by_records_ =
            !std::ranges::equal(files, without_records, {}, &ranked_file::file, &ranked_file::file);
        sort_those_with(files, [](const ranked_file& one) {
            return one.number() != 0 ? std::optional(one.number()) : std::nullopt;
        });
        return files;
    }

    /// The last one is the live file.
    void report_doubts(file_row files) {
        std::erase_if(files,
                      [](const ranked_file& one) { return one.file->opening.value().empty(); });
        for (std::size_t index = 1; index < files.size(); ++index)
            compare(files[index - 1], files[index]);
    }

private:
    /// A change of compressor leaves two files with each number, and each kind is a series then.
    static std::vector<file_row> split_into_series(const file_row& files) {
        std::map<std::string, std::set<std::string>> tags;
        std::set<std::string> doubled;
        const auto series_of = [](const ranked_file& one) {
            return one.number() != 0
                       ? ""
                       : one.file->source.path.parent_path().string() + '/' + one.file->name.series;
        };
        for (const ranked_file& one : files)
            if (!tags[series_of(one)].insert(one.tag().text).second)
                doubled.insert(series_of(one));
        std::map<std::string, file_row> named;
        for (const ranked_file& one : files)
            named[series_of(one) + (doubled.contains(series_of(one)) ? one.file->name.suffix : "")]
                .push_back(one);
        std::vector<file_row> all;
        all.reserve(named.size());
        for (auto& [name, series] : named)
            all.push_back(std::move(series));
        return all;
    }

    /// With nothing else to go by: dates, then other rotators' numbers, then ours.
    file_row by_names(const file_row& files) {
        std::vector<file_row> all = split_into_series(files);
        std::ranges::stable_sort(all, {}, [](const file_row& series) {
            return std::tuple(series.front().number() != 0,
                              series.front().tag().is == kind::counter,
                              std::ranges::max(series, {}, &ranked_file::changed).changed());
        });
        file_row sorted;
        for (file_row& series : all) {
            std::ranges::stable_sort(series, {}, &ranked_file::changed);
            sort_by_tags(series);
            if (series.front().number() == 0 && series.front().tag().is == kind::counter)
                orient(series);
            for (ranked_file& one : series) {
                one.series = static_cast<std::size_t>(&series - all.data());
                one.place_by_name = sorted.size();
                sorted.push_back(one);
            }
        }
        return sorted;
    }

    /// Finds out whether these rising counters rise with time.
    void orient(file_row& series) {
        const nanoseconds blur = has_ == coverage::whole ? copying_time : 0s;
        int by_records = 0;
        int by_dates = 0;
        for (std::size_t index = 1; index < series.size(); ++index) {
            const ranked_file& low = series[index - 1];
            const ranked_file& high = series[index];
            if (low.first_time && high.first_time && low.first_time != high.first_time)
                by_records += low.first_time < high.first_time ? 1 : -1;
            if (std::chrono::abs(high.changed() - low.changed()) > blur)
                by_dates += low.changed() < high.changed() ? 1 : -1;
        }
        const std::string& first_tag = series.front().tag().text;
        const bool is_padded =
            first_tag.size() > 2 && first_tag[first_tag.find_first_of("0123456789")] == '0';
        const int votes = by_records != 0 ? by_records : by_dates;
        const bool rises = votes != 0 ? votes > 0 : is_padded;
        if (has_ == coverage::whole) {
            // Copying large files in the order of their names takes minutes, too.
            if (rises && !is_padded && by_records == 0 &&
                series.back().changed() - series.front().changed() < 1h)
                say_once(weight::note, "only their dates of change put " + series.front().path() +
                                           " before " + series.back().path());
            for (const ranked_file& one : series)
                if (one.file->name.missing_below != 0 && (!one.file->name.is_lowest || !rises))
                    notify_(weight::note, "number " + std::to_string(one.tag().count() - 1) +
                                              " is missing beside " + one.path());
        }
        if (!rises)
            std::ranges::reverse(series);
    }

    static void group_by_dates(file_row& files) {
        std::vector<ranked_file*> by_date;
        for (ranked_file& one : files)
            by_date.push_back(&one);
        std::ranges::sort(by_date, {}, &ranked_file::changed);
        for (std::size_t index = 1; index < by_date.size(); ++index)
            by_date[index]->date_group =
                by_date[index - 1]->date_group +
                (by_date[index]->changed() - by_date[index - 1]->changed() > copying_time ? 1 : 0);
    }

    /// As a copy does that is made without emptying the log. One line may be a table's heading.
    static bool repeats(const ranked_file& earlier, const ranked_file& later) {
        const std::string& opening = earlier.file->opening.value();
        return later.file->opening.value().starts_with(opening) &&
               (earlier.first_time || count_lines(view_of(opening)) > 1);
    }

    void compare(const ranked_file& earlier, const ranked_file& later) {
        const bool is_live = !later.file->source.is_rotated;
        if (earlier.number() != 0 && (is_live || later.number() != 0))
            return;
        const std::string both = earlier.path() + " is read before " + later.path();
        const bool has_times = earlier.first_time && later.first_time;
        const bool by_records = has_times && earlier.first_time < later.first_time;
        const bool shares_series =
            !is_live && earlier.series == later.series && !later.has_ambiguous_name;
        const bool by_names =
            is_live || (shares_series && earlier.place_by_name < later.place_by_name);
        if (has_times && earlier.first_time > later.first_time)
            say_once(weight::warning, both + ", though its first record is later");
        else if (repeats(earlier, later))
            say_once(weight::note, both + ", and both start with the same lines");
        else if (is_live)
            return;
        else if (earlier.changed() - later.changed() > copying_time)
            say_once(by_names && by_records ? weight::note : weight::warning,
                     both + ", though it was changed later");
        else if (shares_series && !by_names)
            say_once(by_records ? weight::note : weight::warning,
                     both + ", against the order of their names");
        else if (!by_records && ((has_moved_by_records_ && !has_times) ||
                                 (earlier.date_group == later.date_group &&
                                  (!by_names || earlier.changed() > later.changed()))))
            say_once(weight::note, both + ", but their order is a guess");
    }

    /// One fault in the order shows in many pairs.
    void say_once(weight is, const std::string& what) {
        if (said_.insert(is).second)
            notify_(is, what);
    }

    coverage has_;
    const notifier& notify_;
    std::set<weight> said_;
    bool has_moved_by_records_ = false;
};

/// Numbers that two files have, with different text, have not come from one run of our writer.
bool have_distinct_numbers(const std::vector<rotated_file>& files) {
    std::set<std::uint64_t> seen;
    return std::ranges::all_of(files, [&](const rotated_file& one) {
        return one.source.number == 0 || seen.insert(one.source.number).second;
    });
}

} // namespace

std::deque<source_file> put_in_order(history found, coverage has, previewer& preview,
                                     const notifier& notify) {
    std::vector<rotated_file>& files = found.rotated;
    rotated_file live{std::move(found.live), {}};
    if (!live.source.file.is_open())
        live.opening = "";
    // To a tailer, a file that is being compressed is no surprise.
    drop_copies(
        files, preview, has == coverage::whole ? notify : [](weight, const std::string&) {});
    drop_other_logs(files, live, preview, notify);
    if (!have_distinct_numbers(files))
        for (rotated_file& one : files)
            one.source.number = 0;

    file_row order;
    for (rotated_file& one : files)
        order.push_back({&one});
    if (std::ranges::all_of(order, &ranked_file::number)) { // then no file need be looked into
        std::ranges::sort(order, {}, &ranked_file::number);
    } else {
        for (ranked_file& one : order)
            one.first_time = first_time_of(*one.file, preview);
        orderer rule(has, notify);
        order = rule.sort(order);
        file_row with_live = order;
        with_live.push_back({&live, first_time_of(live, preview)});
        rule.report_doubts(std::move(with_live));
    }
    std::deque<source_file> sorted;
    for (const ranked_file& one : order)
        sorted.push_back(std::move(one.file->source));

    sorted.push_back(std::move(live.source));
    return sorted;
}

} // namespace aifv::detail
