#include "logs/read/membership.hpp"

#include "logs/writer_locks.hpp"

#include <map>

namespace aifv::detail {
namespace {

using namespace std::chrono_literals;
using claim = rotated_name::claim;

bool is_being_written(const source_file& source) {
    return source.file.is_open() && has_writer(source.file.descriptor());
}

void erase(std::vector<rotated_file>& files, const std::set<const rotated_file*>& unwanted) {
    std::vector<rotated_file> kept;
    for (rotated_file& one : files)
        if (!unwanted.contains(&one))
            kept.push_back(std::move(one));
    files = std::move(kept);
}

bool is_copy_of(rotated_file& copy, rotated_file& original, previewer& preview,
                const notifier& notify) {
    const std::string& opening = opening_of(copy, preview);
    if (!opening_of(original, preview).starts_with(opening) || original.fault)
        return false;
    if (!opening.empty())
        return is_contained_in(copy.source, original.source, preview) &&
               (copy.source.stamp.changed >= original.source.stamp.changed ||
                !is_contained_in(original.source, copy.source, preview));
    // A compressor that has only just started has written no text yet.
    const bool is_fresh =
        std::chrono::system_clock::now().time_since_epoch() - copy.source.stamp.changed < 1min;
    if (!copy.fault || is_being_written(copy.source))
        return true;
    if (!is_fresh || (copy.fault != error_kind::truncated && copy.source.stamp.size != 0))
        return false;
    notify(weight::note, copy.source.path.string() +
                             " is not read: it seems to be an unfinished copy of " +
                             original.source.path.string());
    return true;
}

struct time_span_of_file {
    rotated_file* file;
    instant first;
    std::optional<instant> last;
};

/// Records come a little out of order where one file ends and the next starts.
bool overlap(const time_span_of_file& earlier, const time_span_of_file& later) {
    constexpr std::int64_t least_overlap = 2;
    constexpr std::int64_t most_disorder = 600;
    const std::int64_t last = earlier.last.value_or(earlier.first).seconds;
    return last - later.first.seconds >=
           std::clamp<std::int64_t>((last - earlier.first.seconds) / 2, least_overlap,
                                    most_disorder);
}

} // namespace

void drop_copies(std::vector<rotated_file>& files, previewer& preview, const notifier& notify) {
    std::map<std::string, std::vector<rotated_file*>> by_tag;
    for (rotated_file& one : files)
        by_tag[one.source.number != 0 ? std::to_string(one.source.number) : one.name.tag.text]
            .push_back(&one);
    std::set<const rotated_file*> copies;
    for (const auto& [tag, twins] : by_tag)
        for (rotated_file* const one : twins)
            if (std::ranges::any_of(twins, [&](rotated_file* other) {
                    return other != one && !copies.contains(other) &&
                           is_copy_of(*one, *other, preview, notify);
                }))
                copies.insert(one);
    erase(files, copies);
}

void drop_other_logs(std::vector<rotated_file>& files, rotated_file& live, previewer& preview,
                     const notifier& notify) {
    const auto is_in_question = [](const rotated_file& one) {
        return one.name.is != claim::sure && one.source.number == 0;
    };
    if (std::ranges::none_of(files, is_in_question))
        return;
    const std::optional<instant> live_start = first_time_of(live, preview);
    std::map<const rotated_file*, const char*> reasons;
    std::vector<time_span_of_file> spans;
    for (rotated_file& one : files) {
        const std::optional<instant> first = first_time_of(one, preview);
        if (first)
            spans.push_back({&one, *first, last_time_of(one, preview)});
        if (!is_in_question(one))
            continue;
        if (is_being_written(one.source) && is_being_written(live.source))
            reasons[&one] = "it has a writer of its own";
        else if (first && live_start && *first > *live_start)
            reasons[&one] = "it starts later than the live file";
        else if (one.name.is == claim::doubtful && (!first || first == live_start))
            reasons[&one] = "no times in it show that it came before";
    }
    if (live_start)
        spans.push_back({&live, *live_start, std::nullopt});
    std::ranges::stable_sort(spans, {}, [&](const time_span_of_file& one) {
        return std::tuple(one.first, one.file == &live, one.last.value_or(one.first));
    });
    for (std::size_t index = 1, latest = 0; index < spans.size(); ++index) {
        for (const std::size_t one : {latest, index})
            if (is_in_question(*spans[one].file) && overlap(spans[latest], spans[index]))
                reasons.emplace(spans[one].file, "its times overlap with those of another file");
        latest = spans[index].last.value_or(spans[index].first) >=
                         spans[latest].last.value_or(spans[latest].first)
                     ? index
                     : latest;
    }
    std::set<const rotated_file*> others;
    for (const auto& [one, reason] : reasons) {
        if (one->source.stamp.size != 0 || format_of_name(one->name.name))
            notify(weight::warning, one->source.path.string() +
                                        " is not read, since it may be another log: " + reason);
        others.insert(one);
    }
    erase(files, others);
}

} // namespace aifv::detail
