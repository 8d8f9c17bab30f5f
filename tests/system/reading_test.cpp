// --match, --tail and --follow.

#include "system/shell.hpp"

namespace aifv::test {
namespace {

BOOST_FIXTURE_TEST_SUITE(reading, shell)

BOOST_AUTO_TEST_CASE(a_search_prints_what_grep_prints_for_each_file) {
    BOOST_TEST(run(R"sh(printf 'no end -e' >open; aifv -k --segment-size=20K log open
        for text in "$(sed -n 2000p log | cut -c10-50)" -e 12 '' absent $'end\n:00:'; do
            grep -haF -e "$text" open log >wanted
            aifv -dc --match="$text" open.aifv log.aifv | cmp - wanted
            aifv -dcf -T2 --match="$text" open - < <(cat log.aifv) | cmp - wanted
            for k in 1 2 3; do aifv -d --split=$k/3 --match="$text" log.aifv; done |
                cmp - <(grep -aF -e "$text" log)
        done
        printf 'a\0b\nab\ncd\n' | aifv | aifv -d --match=d --match-file=<(printf 'x\n\0\n') | tr '\0' 0)sh") ==
               "a0b\ncd\n");
}

BOOST_AUTO_TEST_CASE(the_tail_is_that_of_tail) {
    BOOST_TEST(run(R"sh(printf 'no end' >>log; aifv -k --segment-size=20K log
        for count in 0 1 2 700 99999; do
            tail -n $count log >wanted
            aifv -d --tail=$count log.aifv | cmp - wanted
            cat log.aifv | aifv -d --tail=$count | cmp - wanted
            aifv -df --tail=$count log | cmp - wanted
            aifv -d --tail=$count --match=1 log.aifv | cmp - <(grep 1 wanted)
            cat log.aifv | aifv -d --tail=$count --match=1 | cmp - <(grep 1 wanted)
        done)sh") == "");
}

BOOST_AUTO_TEST_CASE(the_tail_of_a_live_file_is_followed) {
    BOOST_TEST(run(R"sh(mkfifo in; aifv --append=f --flush=line --segment-size=20K <in & exec 3>in
        cat log - <<<$'one\ntwo' >&3; await '[[ $(aifv -d --tail=1 f) == two ]]'; aifv -d --tail=1 f || echo failed
        aifv -d --tail=2 --follow --match=o f >seen 2>&1 3>&- & await 'grep -q two seen'
        printf 'three\nfour\n' >&3; await 'grep -q four seen'; exec 3>&-; wait %1
        echo 'one more' | aifv >new; cat new >f; await 'grep -q more seen'; kill $!; cat seen)sh") ==
               "two\none\ntwo\nfour\naifv: f: file truncated\none more\n");
}

BOOST_AUTO_TEST_CASE(a_file_of_version_1_is_followed_past_its_mending) {
    BOOST_TEST(run(R"sh(head -c -25 "$SOURCE/tests/golden/good-log-flushed.aifv" >f
        { aifv -dc f 2>/dev/null | tail -n 3; echo later; } >wanted
        aifv -d --tail=3 --follow f >seen 2>&1 & await '[[ -s seen ]]'
        echo later | aifv --append=f; await 'grep -q later seen'; kill $!; cmp seen wanted)sh") ==
               "");
}

BOOST_AUTO_TEST_CASE(a_follower_that_falls_behind_reads_every_rotated_file) {
    BOOST_TEST(
        run(R"sh(echo first | aifv --append=app.aifv; aifv -d --tail=1 --follow app.aifv >seen 2>&1 &
        await 'grep -q first seen'; aifv --append=app.aifv --max-size=2K <log
        kill -STOP $!; cat log - <<<last | aifv --append=app.aifv --max-size=2K; kill -CONT $!
        await 'grep -q ^last seen'; kill $!; cat <(echo first) log log <(echo last) | cmp - seen
        ls app.000010.aifv)sh") == "app.000010.aifv\n");
}

BOOST_AUTO_TEST_CASE(a_follower_says_when_rotated_files_are_gone) {
    BOOST_TEST(
        run(R"sh(echo first | aifv --append=app.aifv; aifv -d --follow app.aifv >seen 2>said &
        await 'grep -q first seen'; kill -STOP $!
        cat log - <<<last | aifv --append=app.aifv --max-size=2K --max-files=2; kill -CONT $!
        await 'grep -q ^last seen'; grep -c 'deleted before they could be read' said
        mv app.aifv old; echo anew | aifv >app.aifv; await 'grep -q anew seen'; kill $!; grep -c replaced said)sh") ==
        "1\n1\n");
}

BOOST_AUTO_TEST_SUITE_END()

} // namespace
} // namespace aifv::test
