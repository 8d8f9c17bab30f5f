// A log_reader gives the same for a compressed log as for the plain one, though it skips segments.
// The input is tried as a summary, as the lines of a log, and as the text of records whose times
// are known.

#include "fuzz/fuzz.hpp"
#include "stream/format/summary_format.hpp"
#include "support/searches.hpp"
#include "support/timed_logs.hpp"

#include <fstream>

#include <unistd.h>

namespace {

using namespace aifv::test;

const std::filesystem::path file =
    std::filesystem::temp_directory_path() / ("aifv-fuzz-" + std::to_string(::getpid()));

std::string answer(const std::string& content, const aifv::log_query& query) {
    std::ofstream(file, std::ios::binary) << content;
    try {
        return read_all(aifv::log_reader(file, query));
    } catch (const aifv::error& failure) {
        return failure.what();
    }
}

} // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    ::setenv("TZ", "UTC0", 1);
    if (const auto known = aifv::detail::read_summary({data, size}); known && known->addresses)
        std::ignore = known->addresses->may_hold(size);
    const std::string input(text_of(data, std::min<std::size_t>(size, 2000)));
    random_source random(std::hash<std::string>{}(input));
    const aifv::params settings{.level = 2, .block_size = 70'000, .segment_size = 140'000};

    if (random.below(8) == 0) {
        const timed_log log = make_timed_log("%F %T", 7000, random, input);
        std::ofstream(file, std::ios::binary) << pack(log.text(), settings);
        expect(find_wrong_answer(file, log, random, 3).empty(), "the lines are those of the query");
    } else {
        std::string text = "a first line\n";
        for (const std::size_t length = random.below(4) == 0 ? 300'000 : 3000;
             text.size() < length;) {
            std::string part = input + '\n';
            char& changed = part[random.below(part.size())];
            changed = changed >= '0' && changed <= '9' ? static_cast<char>('0' + random.below(10))
                                                       : changed;
            text += part + std::string(random.below(300), '.') + '\n';
        }
        aifv::log_query query{
            .since = spell_time("%F %T", static_cast<std::int64_t>(random.below(2 * log_start)))};
        if (random.below(2) == 0)
            query.decoding.match = texts_to_find(input, random);
        expect(answer(pack(text, settings), query) == answer(text, query),
               "skipping changes nothing");
    }
    std::filesystem::remove(file);
    return 0;
}
