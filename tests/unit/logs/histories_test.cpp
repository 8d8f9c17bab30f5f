// Random histories of a log, held to the promise that an answer without a message is right.

#include "logs/file_number.hpp"
#include "logs/names.hpp"
#include "query/lines.hpp"
#include "support/searches.hpp"
#include "unit/reading_fixtures.hpp"

namespace aifv::test {
namespace {

namespace fs = std::filesystem;

constexpr std::int64_t a_day = 86'400;
constexpr std::array suffixes{"", ".gz", ".zst", ".xz", ".aifv"};

/// What a rotator calls the n-th of so many files, counted from 1, whose day that is.
enum class rotator : std::uint8_t { logrotate, log4j, spdlog, ours, dated };
constexpr std::array dated_names{"app.log-%Y%m%d",  "app.log.%F",       "app-%F.log",
                                 "app.log-%s",      "app.log-%d-%m-%Y", "app__%d%b%Y_%H-%M.log",
                                 "app.%Y%m%d%H.log"};

struct random_history {
    struct member {
        fs::path path;
        std::string bytes;
        std::int64_t changed = 0;
        bool is_compressed = false;
        bool has_numbered_neighbours = false;
    };

    random_history(const fs::path& folder, random_source& source) : random(source) {
        has_times = random.below(4) != 0;
        keeps_dates = random.below(3) != 0;
        std::array eras{rotator::logrotate, rotator::log4j, rotator::spdlog, rotator::dated,
                        rotator::dated};
        const rotator first = eras[random.below(eras.size())];
        const bool is_ours = random.below(3) == 0;
        live = folder / (is_ours ? "app.log.aifv" : "app.log");
        const std::size_t suffix = random.below(suffixes.size());
        add_era(folder, first, suffix);
        // A change of settings. Numbers start again, which only another suffix leaves room for.
        if (const rotator second = is_ours ? rotator::ours : eras[random.below(eras.size())];
            random.below(2) == 0)
            add_era(folder, second,
                    (suffix + 1 + random.below(suffixes.size() - 1)) % suffixes.size());
        add_file(live, next_number);
    }

    void add_era(const fs::path& folder, rotator kind, std::size_t suffix) {
        const std::size_t count = 1 + random.below(4);
        const char* const dated = dated_names[random.below(dated_names.size())];
        for (std::size_t nth = 1; nth <= count; ++nth) {
            const std::string falling = std::to_string(count + 1 - nth);
            const std::string name = kind == rotator::logrotate ? "app.log." + falling
                                     : kind == rotator::log4j   ? "app.log." + std::to_string(nth)
                                     : kind == rotator::spdlog  ? "app." + falling + ".log"
                                                                : spell_time(dated, now);
            if (kind == rotator::ours)
                add_file(detail::numbered_name(live, nth), nth), next_number = nth + 1;
            else
                add_file(folder / (name + suffixes[suffix]), 0);
            files.back().has_numbered_neighbours =
                kind != rotator::dated && nth != 1 && nth != count;
        }
    }

    void add_file(const fs::path& path, std::uint64_t number) {
        std::string part;
        for (std::size_t count = 1 + random.below(40); count > 0; --count) {
            const std::int64_t time = now + 60 * static_cast<std::int64_t>(50 - count);
            std::string text = (has_times ? spell_time("%F %T ", time) : "") + "request " +
                               std::to_string(log.records.size()) +
                               (random.below(5) == 0 ? " failed\n" : " served\n");
            part += text;
            log.records.push_back({time, std::move(text)});
        }
        if (!has_times && path != live && random.below(4) == 0) { // it ends in mid-line
            part += "half";
            log.records.back().text += "half";
        }
        const std::string start =
            number == 0 ? "" : std::string(detail::text_of(detail::empty_log(number).view()));
        const std::string bytes = packed_for(path, part);
        files.push_back({path, start + bytes, now + 3600, bytes != part});
        now += a_day;
    }

    /// To a compressed file, since a plain one cannot show it.
    void damage() {
        member& file = files[random.below(files.size())];
        std::string& bytes = file.bytes;
        const std::size_t how = random.below(7);
        is_damaged = how == 0 ? file.has_numbered_neighbours && !has_two_eras_of_numbers()
                              : file.is_compressed && (how != 1 || file.path != live);
        if (!is_damaged)
            return;
        if (how == 0)
            file.path.clear();
        else if (how == 1)
            bytes.clear();
        else if (how == 2)
            std::fill_n(bytes.begin(), 1 + random.below(bytes.size()), 0);
        else if (how == 3)
            bytes.erase(0, 1 + random.below(9));
        else if (how == 4)
            bytes.resize(bytes.size() - 1 -
                         random.below(std::min<std::size_t>(bytes.size() - 1, 60)));
        else if (how == 5)
            bytes[random.below(4)] ^= 2;
        else
            flip_a_bit(bytes, random);
    }

    /// Then the number of a deleted file may still be another's.
    [[nodiscard]] bool has_two_eras_of_numbers() const {
        return std::ranges::count_if(files, [](const member& file) {
                   return mentions(file.path.filename().string() + '.', ".1.");
               }) > 1;
    }

    /// A copy gets new dates, in the order of the names.
    void write() const {
        std::vector<member> sorted = files;
        std::ranges::sort(sorted, {}, &member::path);
        std::int64_t copied = now;
        for (const member& file : sorted)
            if (!file.path.empty()) {
                write_file(file.path, file.bytes);
                set_time_of(file.path, keeps_dates ? file.changed : ++copied);
            }
        for (const char* const other :
             {"app2.log", "app-errors.log.1", "myapp.log.1", "app.log.lock", "app.logs.1"})
            write_file(live.parent_path() / other, "of another log\n");
    }

    random_source& random;
    std::int64_t now = log_start + 11 * a_day;
    std::uint64_t next_number = 0;
    fs::path live;
    std::vector<member> files;
    timed_log log;
    bool has_times = false;
    bool keeps_dates = false;
    bool is_damaged = false;
};

/// A random query, and its right answer.
std::pair<log_query, std::string> ask(const random_history& history, random_source& random) {
    log_query query{.rotated = true};
    std::string text = history.log.text();
    const std::size_t first = random.below(text.size());
    const std::size_t size = random.below(text.size());
    const auto line_start = [&](std::size_t at) {
        return at == 0 ? 0 : text.find('\n', at - 1) + 1;
    };
    switch (random.below(6)) {
    case 0:
        query.tail = random.skewed(history.log.records.size() + 3);
        text = detail::text_of(detail::last_lines(detail::view_of(text), *query.tail));
        query.follow = random.below(3) == 0 && !history.is_damaged;
        break;
    case 1:
        query.range = {first, first + size};
        text = text.substr(first, size);
        break;
    case 2:
        query.share = {2, 3};
        text = text.substr(0, line_start(2 * text.size() / 3)).substr(line_start(text.size() / 3));
        break;
    case 3:
        if (history.has_times) {
            const auto& records = history.log.records;
            const std::int64_t since = records[random.below(records.size())].seconds;
            const std::int64_t until = since + static_cast<std::int64_t>(random.below(3 * a_day));
            query.since = spell_time("%FT%TZ", since);
            query.until = spell_time("%FT%TZ", until);
            text = history.log.between(since, until);
        }
        break;
    default:
        query.decoding.recover = random.below(2) == 0;
    }
    if (random.below(3) == 0)
        text = grep(text, query.decoding.match = {"failed"});
    return {query, text};
}

/// Does to a plain log what a rotator does.
class random_rotator {
public:
    random_rotator(fs::path live, random_source& random)
        : live_(std::move(live)), random_(random), numbers_rise_(random.below(3) == 0),
          copies_in_three_(random.below(4)), delays_(random.below(2) == 0),
          keeps_dates_(random.below(2) == 0), suffix_(suffixes[random.below(suffixes.size())]) {}

    void rotate() {
        constexpr std::size_t kept = 6;
        for (std::size_t number = kept; number > 0 && !numbers_rise_; --number)
            for (const std::string& suffix : {std::string(), suffix_})
                if (fs::exists(name(number) += suffix) && number == kept)
                    fs::remove(name(number) += suffix);
                else if (fs::exists(name(number) += suffix))
                    fs::rename(name(number) += suffix, name(number + 1) += suffix);
        const std::size_t newest = numbers_rise_ ? ++count_ : 1;
        if (random_.below(3) < copies_in_three_)
            write_file(name(newest), read_file(live_));
        else
            fs::rename(live_, name(newest));
        write_file(live_, "");
        const fs::path plain = name(!delays_ ? newest : numbers_rise_ ? newest - 1 : 2);
        if (suffix_.empty() || !fs::exists(plain))
            return;
        const fs::path packed = fs::path(plain) += suffix_;
        write_file(packed, packed_for(packed, read_file(plain)));
        if (keeps_dates_)
            fs::last_write_time(packed, fs::last_write_time(plain));
        fs::remove(plain);
    }

private:
    [[nodiscard]] fs::path name(std::size_t number) const {
        return fs::path(live_) += '.' + std::to_string(number);
    }

    fs::path live_;
    random_source& random_;
    bool numbers_rise_;
    std::size_t copies_in_three_; ///< How often it copies and truncates, and does not rename.
    bool delays_;
    bool keeps_dates_;
    std::string suffix_;
    std::size_t count_ = 0;
};

BOOST_FIXTURE_TEST_SUITE(histories, log_folder)

BOOST_AUTO_TEST_CASE(an_answer_without_a_message_is_whole_and_in_order) {
    ::setenv("TZ", "UTC0", 1);
    const char* const more = std::getenv("AIFV_TEST_SEEDS");
    int damaged_and_told = 0;
    for (std::uint64_t seed = 0; seed < (more != nullptr ? std::stoull(more) : 250);
         ++seed, clear()) {
        random_source random(seed);
        random_history history(folder, random);
        if (seed % 2 == 0)
            history.damage();
        history.write();
        std::string names;
        for (const random_history::member& one : history.files)
            names += ' ' + one.path.filename().string();
        for (int round = 0; round < 8; ++round) {
            const auto [query, expected] = ask(history, random);
            const answer got(history.live, query);
            BOOST_TEST_INFO_SCOPE("seed " << seed << ", round " << round << ':' << names << '\n'
                                          << got.messages << (history.is_damaged ? "damaged" : ""));
            BOOST_REQUIRE(got.text == expected || !got.messages.empty());
            BOOST_REQUIRE(!mentions(got.text, "another log"));
            damaged_and_told += history.is_damaged && !got.messages.empty() ? 1 : 0;
            // Messages must not be the way out. Only a name such as "app.1.log" needs times to
            // count.
            const bool has_evidence =
                history.has_times || (history.keeps_dates && !mentions(names, "app.1.log"));
            if (has_evidence && !history.is_damaged)
                BOOST_REQUIRE(got.text == expected && got.messages.empty());
        }
    }
    BOOST_TEST(damaged_and_told > 200);
    ::unsetenv("TZ");
}

BOOST_AUTO_TEST_CASE(a_tailer_prints_each_line_once_whatever_the_rotator_does) {
    const char* const more = std::getenv("AIFV_TEST_SEEDS");
    const fs::path live = folder / "app.log";
    for (std::uint64_t seed = 0; seed < (more != nullptr ? std::stoull(more) : 80);
         ++seed, clear()) {
        random_source random(seed);
        random_rotator rotator(live, random);
        std::string written;
        std::int64_t now = log_start;
        const auto write = [&](std::size_t count) {
            for (; count > 0; --count) {
                const std::string line = spell_time("%F %T a line\n", ++now);
                append_to(live, line);
                written += line;
            }
        };
        write_file(live, "");
        for (std::size_t count = random.below(4); count > 0; --count)
            write(3), rotator.rotate();
        const bool is_rotated = random.below(2) == 0;
        written = is_rotated ? written : "";
        write(random.below(3));
        log_reader tailer(live, {.follow = true, .rotated = is_rotated});
        std::string printed;
        for (int look = 0; look < 12; ++look) {
            for (std::size_t count = random.skewed(4); count > 0; --count)
                write(random.below(20) == 0 ? 400 : random.below(4)), rotator.rotate();
            write(random.below(3));
            printed += news_of(tailer);
        }
        write(1);
        BOOST_REQUIRE_MESSAGE(printed + news_of(tailer) == written, "seed " << seed);
    }
}

BOOST_AUTO_TEST_SUITE_END()

} // namespace
} // namespace aifv::test
