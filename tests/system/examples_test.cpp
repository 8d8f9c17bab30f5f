#include "system/shell.hpp"

namespace aifv::test {
namespace {

BOOST_FIXTURE_TEST_SUITE(examples, shell)

BOOST_AUTO_TEST_CASE(the_readme_shows_the_first_example) {
    BOOST_TEST(mentions(read_file(AIFV_SOURCE_DIR "/README.md"),
                        read_file(AIFV_SOURCE_DIR "/examples/hello.cpp")));
    BOOST_TEST(run("example-hello && example-read_lines") == "1: service started\n");
}

BOOST_AUTO_TEST_CASE(the_reader_reports_damage) {
    const std::string output =
        run("example-hello; truncate -s -1 app.log.aifv; example-read_lines");
    BOOST_TEST((output.starts_with("1: service started\ntruncated at offset") &&
                output.ends_with("[exit 1]")),
               output);
}

BOOST_AUTO_TEST_CASE(the_pipeline_converts_gzip, *needs("gzip")) {
    BOOST_TEST(run("gzip <log | example-pipeline | aifv -d | cmp - log") == "3000 lines\n");
    BOOST_TEST(
        run("gzip <log | head -c 500 | example-pipeline 2>/dev/null >out; echo ${PIPESTATUS[2]}") ==
        "1\n");
}

BOOST_AUTO_TEST_CASE(the_plugin_works_without_boost) {
    BOOST_TEST(run("example-plugin_only | cut -d' ' -f1-3 && ! ldd $BUILD/bin/example-plugin_only "
                   "| grep boost") == "18893 bytes became\n");
}

BOOST_AUTO_TEST_CASE(the_c_program_codes_both_ways_and_names_damage) {
    BOOST_TEST(run("example-from_c <log >a && aifv -d <a | cmp - log && example-from_c -d <a | cmp "
                   "- log && echo same") == "same\n");
    BOOST_TEST(run("echo line | aifv | head -c -1 | example-from_c -d 2>&1 | cut -c1-19") ==
               "line\ntruncated at offset\n[exit 1]");
}

BOOST_AUTO_TEST_CASE(messages_cross_a_socket_one_by_one) {
    BOOST_TEST(run("example-socket") ==
               "received temperature 20\nreceived temperature 21\nreceived temperature 22\n");
}

BOOST_AUTO_TEST_CASE(both_logging_libraries_append_to_one_file) {
    BOOST_TEST(run("example-with_spdlog && example-with_boost_log && aifv -dc app.log.aifv | cut "
                   "-d']' -f2-") == " [shop] [info] order 4711 shipped\norder 4711 shipped\n");
}

BOOST_AUTO_TEST_CASE(logrotate_uses_the_configuration, *needs("logrotate")) {
    BOOST_TEST(
        run(R"sh(mkdir app; sed "s|/var/log|$PWD|; s|/usr/bin|$BUILD/bin|" "$SOURCE/examples/logrotate.conf" >conf
        cp log app/a.log; logrotate -f -s state conf; echo second >>app/a.log; logrotate -f -s state conf
        ls app; aifv -dc app/a.log.1.aifv; aifv -dc app/a.log.2.aifv | cmp - log)sh") ==
        "a.log\na.log.1.aifv\na.log.2.aifv\nsecond\n");
}

BOOST_AUTO_TEST_CASE(small_batches_shrink_with_a_dictionary) {
    BOOST_TEST(run("example-small_batches <log | awk '{print (2 * $1 < $7)}'") == "1\n");
}

BOOST_AUTO_TEST_SUITE_END()

} // namespace
} // namespace aifv::test
