#include "system/shell.hpp"

namespace aifv::test {
namespace {

BOOST_FIXTURE_TEST_SUITE(command, shell)

BOOST_AUTO_TEST_CASE(flags_mean_what_the_parameters_do) {
    BOOST_CHECK(run("aifv -c log") == pack(log));
    BOOST_CHECK(
        run("cat log | aifv -3 --model=lz --block-size=4K --segment-size 64k -T2") ==
        pack(log, {.model = model::lz, .level = 3, .block_size = 4096, .segment_size = 65536}));
    BOOST_CHECK(run("aifv --flush=line <log") == pack_pieces(lines_of(log)));
    BOOST_TEST(
        run("aifv <log | aifv -d --max-output=10 2>&1 >out | grep -c 'over a limit'; wc -c <out") ==
        "1\n10\n");
}

BOOST_AUTO_TEST_CASE(mistakes_are_named, *needs("gzip xz zstd")) {
    const std::vector<std::pair<std::string, std::string>> mistakes{
        {"--model=zip", "automatic, log, lz or bytes"},
        {"--block-size=5M", "block size"},
        {"--block-size=0", "at least 1"},
        {"--block-size=-1", "a size such as"},
        {"--flush=soon", "200ms"},
        {"-T 999", "at most 256"},
        {"-d --range=9:1", "ends before"},
        {"-d --split=3/2", "K from 1 to N"},
        {"--range=1:2", "go with -d"},
        {"--match=x", "go with -d"},
        {"-d --tail=1 --split=1/2", "exclude"},
        {"-d --tail=-1", "whole number"},
        {"-d --match-file=/dev/null", "no text"},
        {"-d --match-file=/dev/zero", "at most 4 MiB"},
        {"--max-size=1M", "go with --append"},
        {"--append= log", "name of a file"},
        {"--append=a log", "takes no files"},
        {"--append=log", "plain text"},
        {"--max-output=99999999999T", "too large"},
        {"--code 1,x", "'x' is not a weight"},
        {"--code 0,0", "above zero"},
        {"--json", "goes with"},
        {"--model= lz", "not ''"},
        {"--thread=2", "unknown option"},
        {"--flush", "needs a value"},
        {"--recover", "goes with -d"},
        {"-d --range=0:1 <(echo)", "regular file"},
        {"-d < <(gzip <log)", "gzip file"},
        {"-d < <(zstd <log)", "zstd file"},
        {"-d < <(xz <log)", "xz file"},
        {"-c log >/dev/full", "No space"},
        {"-c log >&-", "Bad file"},
        {"-c log >>log", "also the output"}};
    for (const auto& [flags, cause] : mistakes) {
        const std::string output = run("aifv " + flags);
        BOOST_TEST((mentions(output, cause) && output.ends_with("[exit 1]")),
                   flags << ": " << output);
    }
}

BOOST_AUTO_TEST_CASE(a_code_is_drawn_and_printed, *needs("jq dot")) {
    const std::string drawing = run("aifv --code 50,25,20,5");
    for (const char* const part : {"T0", "T1", "11  master #3 (20)", "110  slave",
                                   "entropy  1.680482", "AIFV-2   1.688889", "Huffman  1.750000"})
        BOOST_TEST(mentions(drawing, part), part);
    BOOST_TEST(run("aifv --code 0.05,.2,0,0.25,0.5 --json | jq -c '(.average_length * 45 | round), "
                   ".t0[1], .t0[2].codeword, (.t1 | length)'") ==
               "76\n{\"codeword\":\"11\",\"master\":true}\nnull\n5\n");
    BOOST_TEST(run("aifv --code 50,25,20,5 --dot | dot -Tplain | grep -c '^node.*#'") == "8\n");
}

BOOST_AUTO_TEST_CASE(inspection_accounts_for_every_block, *needs("jq")) {
    BOOST_TEST(run(R"sh(aifv -k --model=bytes --block-size=64K log
        aifv --inspect --json log.aifv | jq -c '([.blocks[].size] | add), .blocks[0].codes_built, .blocks[0].start_trees,
            .blocks[1].start_trees == .blocks[0].end_trees, .symbols[0].aifv_bits < .symbols[0].huffman_bits'
        aifv <log | aifv --inspect | grep -cE 'Huffman|skeletons|values'
        head -c 50000 log.aifv | aifv --inspect --json 2>/dev/null | jq -r '.error[:9]'; true)sh") ==
               std::to_string(log.size()) + "\n1\n[0,0,0,0,0,0,0,0]\ntrue\ntrue\n3\ntruncated\n");
}

BOOST_AUTO_TEST_CASE(every_report_has_the_true_sizes, *needs("jq")) {
    const std::string packed = std::to_string(pack(log).size());
    const std::string plain = std::to_string(log.size());
    for (const std::string input : {"log.aifv", "<log.aifv", "< <(cat log.aifv)"})
        BOOST_TEST(run("aifv -kf log; read() { aifv \"$@\" " + input + R"sh(; }
            read --inspect | tail -n 1; read --inspect --json | jq -c '[.compressed_size, .size]'
            read -lq | awk '{ print $1, $2 }'
            ratio() { grep -oE '[0-9.]+%'; }; wanted=$(aifv -cv log 2>&1 >/dev/null | ratio)
            [[ $(read -dcv 2>&1 >/dev/null | ratio) == "$wanted" && $(read -l | ratio) == "$wanted" ]])sh") ==
                   plain + " bytes are compressed to " + packed + ".\n[" + packed + ',' + plain +
                       "]\n" + packed + ' ' + plain + '\n');
}

BOOST_AUTO_TEST_CASE(file_names_are_escaped, *needs("jq")) {
    BOOST_TEST(
        run(R"sh(name=$'a\e[2J\n"\xff\xc3\xa9'; aifv "$name"; aifv <log >"$name"; aifv --inspect --json "$name" | jq -ac .file)sh") ==
        "aifv: a\\x1b[2J\\x0a\"\\xff\xC3\xA9: No such file or "
        "directory\n\"a\\u001b[2J\\n\\\"\\ufffd\\u00e9\"\n");
}

BOOST_AUTO_TEST_CASE(recovery_warns_and_keeps_the_damaged_file) {
    BOOST_TEST(
        run(R"sh(printf 'one\ntwo\n' | aifv --flush=line | head -c -18 >f.aifv; echo three | aifv >>f.aifv
        aifv -dc f.aifv 2>errors; echo "status $?"; grep -c -- --recover errors
        aifv -d --recover f.aifv 2>errors; echo "status $?"; grep -c gap errors; cat f; ls f.aifv)sh") ==
        "one\nstatus 1\n1\nstatus 2\n1\none\nthree\nf.aifv\n");
}

BOOST_AUTO_TEST_CASE(ranges_and_shares_come_out_of_an_archive, *needs("jq parallel")) {
    BOOST_TEST(run("aifv -k --segment-size=20K log").empty());
    BOOST_CHECK(run("aifv -dc --range=100000:100500 log.aifv") == log.substr(100'000, 500));
    BOOST_CHECK(run("aifv -dc --range=:1K log.aifv; aifv -d --range=1K: <log.aifv") == log);
    BOOST_TEST(run(R"sh(export HOME=$PWD
        parallel --will-cite -k 'aifv -dc --split={}/7 log.aifv' ::: {1..7} | cmp - log
        parallel --will-cite 'aifv -dc --split={}/7 log.aifv | grep -c ^Mar' ::: {1..7} | jq -s add)sh") ==
               "3000\n");
}

BOOST_AUTO_TEST_CASE(the_man_page_renders_and_lists_every_flag, *needs("man")) {
    BOOST_TEST(run(R"sh(MANWIDTH=200 man --warnings -l "$SOURCE/filters/cli/aifv.1" >page
        for flag in $(aifv --help | grep -oE -- '--[a-z-]+'); do
            grep -q -e "$flag" page && grep -q -e "$flag" "$SOURCE/docs/command.md" || echo "$flag"
        done)sh") == "");
}

BOOST_AUTO_TEST_SUITE_END()

// `set -m` keeps bash from making its background jobs ignore SIGINT.
BOOST_FIXTURE_TEST_SUITE(file_safety, shell)

const std::string start_slow_job = R"sh(set -m; head -c 3M /dev/urandom | base64 >big; cp big copy
    aifv -9 big & job=$!
    await 'ls .aifv-* >/dev/null'; kill -STOP $job
)sh";

BOOST_AUTO_TEST_CASE(partial_output_is_private_and_a_signal_removes_it) {
    for (const std::string signal : {"INT", "TERM", "HUP"})
        BOOST_TEST(run("exec 2>/dev/null; trap : INT;" + start_slow_job +
                       "stat -c %a .aifv-*; kill -" + signal +
                       " $job; kill -CONT $job; await '! kill -0 $job'; cmp big copy; ls -A") ==
                   "600\nbig\ncopy\nlog\n");
}

BOOST_AUTO_TEST_CASE(a_source_that_changed_is_kept) {
    BOOST_TEST(
        mentions(run(start_slow_job +
                     "echo late >>big; kill -CONT $job; await '! kill -0 $job'; tail -n 1 big"),
                 "changed while it was read -- kept\n"));
    BOOST_TEST(read_file(work / "big").ends_with("late\n"));
}

BOOST_AUTO_TEST_CASE(a_target_that_appears_meanwhile_is_not_overwritten) {
    BOOST_TEST(
        run("exec 2>/dev/null;" + start_slow_job +
            "echo mine >big.aifv; kill -CONT $job; await '! kill -0 $job'; cat big.aifv; ls -A") ==
        "mine\nbig\nbig.aifv\ncopy\nlog\n");
}

BOOST_AUTO_TEST_CASE(a_failed_write_leaves_the_source_and_goes_on) {
    BOOST_TEST(
        run(R"sh(echo small >small; (ulimit -f 4; aifv log small 2>&1 | grep -c 'File too large'); echo "status $?"; ls -A)sh") ==
        "1\nstatus 1\nlog\nsmall.aifv\n");
}

BOOST_AUTO_TEST_CASE(a_failure_leaves_the_file_that_force_would_replace) {
    BOOST_TEST(run("aifv <log | head -c 99 >log.aifv; aifv -df log.aifv 2>/dev/null; ls -A") ==
               "log\nlog.aifv\n");
    BOOST_CHECK(read_file(work / "log") == log);
}

BOOST_AUTO_TEST_CASE(a_terminal_gets_progress_but_no_compressed_bytes, *needs("script")) {
    BOOST_TEST(mentions(run("script -qec 'aifv -c log' /dev/null"), "not written to a terminal"));
    BOOST_TEST(mentions(run("script -qec 'aifv -d' /dev/null"), "not read from a terminal"));
    const std::string slow_input =
        "(while sleep 0.1; [ $((n += 1)) -le 20 ]; do echo; done) | aifv >out";
    BOOST_TEST(mentions(run("script -qec '" + slow_input + "' /dev/null"), "stdin: 0 MiB"));
    BOOST_TEST(run(slow_input) == "");
}

BOOST_AUTO_TEST_SUITE_END()

BOOST_FIXTURE_TEST_SUITE(live_command, shell)

BOOST_AUTO_TEST_CASE(a_line_is_flushed_while_the_input_is_idle) {
    for (const std::string when : {"line", "200ms"})
        BOOST_TEST(run("rm -f in; mkfifo in; aifv --flush=" + when + R"sh( <in >out & exec 3>in
            echo one >&3; await '[[ $(aifv -dc out) == one ]]'
            echo two >&3; await '[[ $(aifv -dc out) == *two ]]'
            exec 3>&-; wait; aifv -dc out)sh") == "one\ntwo\n");
}

BOOST_AUTO_TEST_CASE(a_signal_ends_the_stream_properly) {
    for (const std::string signal :
         {"INT", "TERM"}) // more than a pipe holds, so aifv has started reading
        BOOST_CHECK(run("exec 2>/dev/null; set -m; trap : INT; rm -f in; mkfifo in; aifv <in >out "
                        "& exec 3>in; cat log >&3; kill -" +
                        signal + " $!; await '! kill -0 $!'; aifv -dc out") == log);
}

BOOST_AUTO_TEST_CASE(several_signals_are_one_request) {
    BOOST_CHECK(run(R"sh(exec 2>/dev/null; mkfifo in; aifv <in >out & exec 3>in; cat log >&3
        kill -STOP $!; kill -TERM $!; kill -HUP $!; echo last >&3; kill -CONT $!; kill -TERM $!
        wait; aifv -dc out)sh") == log + "last\n");
}

BOOST_AUTO_TEST_CASE(a_stop_request_ends_it_whatever_the_other_ends_do) {
    BOOST_TEST(run(R"sh(exec 2>/dev/null; mkfifo stalled; exec 3<>stalled
        cat /dev/urandom | aifv >stalled & head -c 1 <&3 >/dev/null
        kill $!; await '! kill -0 $!'
        yes | aifv >out & await '[[ -s out ]]'; kill $!; await '! kill -0 $!'; aifv -t out)sh") ==
               "");
}

BOOST_AUTO_TEST_CASE(a_second_writer_waits_for_the_first, *needs("flock")) {
    BOOST_TEST(run(R"sh(mkfifo in; aifv --flush=line <in >>out & exec 3>in
        echo one >&3; await '[[ -s out ]]'
        echo three | aifv >>out 2>said 3>&- & await 'grep -q waiting said'
        echo two >&3; exec 3>&-; wait
        echo four | flock out aifv >>out; aifv -dc out)sh") == "one\ntwo\nthree\nfour\n");
}

BOOST_AUTO_TEST_CASE(input_that_grows_gets_a_warning) {
    for (const std::string input : {"<big", "-c big"})
        BOOST_TEST(mentions(run("head -c 9M /dev/urandom >big; aifv -1 " + input +
                                " | { head -c 1; echo late >>big; cat; } >/dev/null"),
                            "size changed"));
}

BOOST_AUTO_TEST_CASE(following_starts_again_when_the_file_is_truncated_or_rewritten) {
    BOOST_TEST(run(R"sh(echo one | aifv >f; aifv -d --follow f >seen 2>&1 & await 'grep -q one seen'
        : >f; await 'grep -q truncated seen'; echo two | aifv >>f; await 'grep -q two seen'
        printf 'three\nfour\n' | aifv 1<>f; await 'grep -q four seen'; kill $!; cat seen)sh") ==
               "one\naifv: f: file truncated\ntwo\naifv: f: file truncated\nthree\nfour\n");
}

BOOST_AUTO_TEST_CASE(following_ends_when_its_reader_does) {
    BOOST_TEST(run("echo one | aifv >f; timeout 60 aifv -d --follow f | head -n 1") ==
               "one\n[exit 141]");
}

BOOST_AUTO_TEST_CASE(following_goes_on_past_an_end_and_a_mended_crash) {
    BOOST_TEST(
        run(R"sh(echo one | aifv >app.log.aifv; aifv -dc --follow app.log.aifv >seen & await 'grep -q one seen'
        { echo two; head -c 150 /dev/urandom | base64 -w0; } | aifv --flush=line | head -c -60 >>app.log.aifv; await 'grep -q two seen'
        example-with_boost_log; await 'grep -q shipped seen'; kill $!; cat seen)sh") ==
        "one\ntwo\norder 4711 shipped\n");
}

BOOST_AUTO_TEST_SUITE_END()

} // namespace
} // namespace aifv::test
