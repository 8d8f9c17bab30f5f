#include "unit/log_fixtures.hpp"

namespace aifv::test {
namespace {

struct unflushed_log : log_folder {
    static constexpr std::size_t records = 100'000; ///< Enough for many blocks.
    rotation_params settings{.flush_each_record = false,
                             .file = {.compression = {.level = 1, .block_size = 150'000}}};
};

BOOST_FIXTURE_TEST_SUITE(background_commits, unflushed_log)

BOOST_AUTO_TEST_CASE(records_keep_their_order_across_flushes_and_rotations) {
    settings.max_size = 150'000;
    std::string expected;
    rotating_log log(file, settings);
    random_source random(1);
    for (std::size_t number = 0; number < records; ++number) {
        const std::string text = record(0, random.below(1'000'000'000));
        if (number % 33'333 == 0) {
            log.write_part(text);
            log.flush();
            expected += text;
            BOOST_CHECK(expected.ends_with(try_unpack(read_file(file.string())).data));
        }
        log.write(text, "\n");
        expected += text + '\n';
    }
    log.close();
    BOOST_TEST(files().size() > 2U);
    BOOST_CHECK(all_data() == expected);
}

BOOST_AUTO_TEST_CASE(a_fork_neither_loses_nor_doubles_a_record) {
    rotating_log log(file, settings);
    for (std::size_t number = 0; number < records; ++number) {
        log.write(record(0, number), "\n");
        if (number % 12'000 == 11'999)
            BOOST_CHECK(ends_well(spawn([&] {
                log.write(record(1, number / 12'000), "\n");
                log.close();
            })));
    }
    log.close();
    BOOST_CHECK((count_records(all_data(), 2) == std::vector{records, records / 12'000}));
}

BOOST_AUTO_TEST_CASE(a_full_disk_is_reported_and_costs_no_record_that_was_taken) {
    rotating_log log(file, settings);
    std::size_t taken = 0;
    {
        const full_disk limit(read_file(file.string()).size() + 1);
        const auto write_all = [&] {
            for (; taken < records; ++taken)
                log.write(record(0, taken), "\n");
        };
        BOOST_CHECK_THROW(write_all(), error);
    }
    for (; taken < records; ++taken)
        log.write(record(0, taken), "\n");
    log.close();
    BOOST_TEST(count_records(all_data(), 1)[0] == records);
}

BOOST_AUTO_TEST_SUITE_END()

} // namespace
} // namespace aifv::test
