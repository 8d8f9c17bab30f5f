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

BOOST_AUTO_TEST_CASE(a_tailer_that_falls_behind_reads_every_rotated_file) {
    BOOST_TEST(
        run(R"sh(echo first | aifv --append=app.aifv; aifv -d --tail=1 --follow app.aifv >seen 2>&1 &
        await 'grep -q first seen'; aifv --append=app.aifv --max-size=2K <log
        kill -STOP $!; cat log - <<<last | aifv --append=app.aifv --max-size=2K; kill -CONT $!
        await 'grep -q ^last seen'; kill $!; cat <(echo first) log log <(echo last) | cmp - seen
        ls app.000010.aifv)sh") == "app.000010.aifv\n");
}

BOOST_AUTO_TEST_CASE(a_tailer_says_when_rotated_files_are_gone) {
    BOOST_TEST(
        run(R"sh(echo first | aifv --append=app.aifv; aifv -d --follow app.aifv >seen 2>said &
        await 'grep -q first seen'; kill -STOP $!
        cat log - <<<last | aifv --append=app.aifv --max-size=2K --max-files=2; kill -CONT $!
        await 'grep -q ^last seen'; grep -c 'deleted before they could be read' said
        mv app.aifv old; echo anew | aifv >app.aifv; await 'grep -q anew seen'; kill $!; grep -c replaced said)sh") ==
        "1\n1\n");
}

BOOST_AUTO_TEST_CASE(a_live_log_is_read_but_never_removed_or_repacked) {
    BOOST_TEST(run(R"sh(mkfifo in; aifv --append=a.aifv --flush=line <in & exec 3>in
        echo 'lease lost' >&3; await 'aifvgrep -q lease a.aifv'; aifvcat a.aifv; aifvgrep absent a.aifv; echo $?
        aifv -t a.aifv; aifv -d a.aifv; echo $?; aifv --repack a.aifv; cat a
        { kill -9 $!; wait $!; } 2>/dev/null; aifv -d --match=absent a.aifv 2>&1 | grep -c truncated)sh") ==
               "lease lost\n1\naifv: a.aifv: is being written -- kept\n2\n"
               "aifv: a.aifv: is being written -- unchanged\nlease lost\n1\n[exit 1]");
}

BOOST_AUTO_TEST_CASE(the_commands_own_output_is_live_and_a_cut_file_never, *needs("flock")) {
    BOOST_TEST(
        run(R"sh(mkfifo in; aifv --flush=line <in >a.aifv & exec 3>in
        echo one >&3; await 'aifvgrep -q one a.aifv'; aifv -dc a.aifv; cp a.aifv cut.aifv; exec 3>&-; wait
        flock cut.aifv aifv -t cut.aifv 2>/dev/null; echo $?; aifv -d --tail=1 cut.aifv; echo $?)sh") ==
        "one\n1\naifv: cut.aifv: has no end: it is truncated, or its writer has died\none\n0\n");
}

BOOST_AUTO_TEST_CASE(a_named_pipe_is_opened_only_once) {
    for (const std::string flag : {"--follow", "--rotated"})
        BOOST_TEST(
            run("rm -f f; mkfifo f; { echo a; sleep 0.1; echo b; } >f & sleep 0.1; aifv -df " +
                flag + " f") == "a\nb\n");
}

BOOST_AUTO_TEST_CASE(several_logs_are_followed_as_tail_does) {
    BOOST_TEST(
        run(R"sh(echo one | aifv >a; echo two >plain; aifvcat --follow a plain later >seen 2>said &
        await 'grep -q two seen'; echo three | aifv --append=later; await 'grep -q three seen'
        echo four | aifv --append=a; await 'grep -q four seen'; kill $!; cat seen)sh") ==
        "==> a <==\none\n\n==> plain <==\ntwo\n\n==> later <==\nthree\n\n==> a <==\nfour\n");
}

BOOST_AUTO_TEST_CASE(times_work_on_pipes_and_while_following) {
    BOOST_TEST(
        run(R"sh(printf '2024-05-17 10:%s\n' '19:59 a' '20:00 b' '25:00 c' '25:01 d' | aifv >a
        range=(--since='2024-05-17 10:20' --until=2024-05-17T10:25)
        cat a | aifv -dv "${range[@]}" 2>said; grep -o 'takes.*' said
        aifv -d --follow "${range[@]}" a | wc -l
        aifv -d --follow "${range[0]}" --match=B --ignore-case a >seen & await 'grep -q b seen'
        printf '2024-05-17 10:21:00 b\n  about it\n' | aifv --append=a; await 'grep -q about seen'; kill $!; wc -l <seen)sh") ==
        "2024-05-17 10:20:00 b\n2024-05-17 10:25:00 c\n"
        "takes '2024-05-17 10:19:59' at the start of a line as 2024-05-17 10:19:59 local "
        "time\n2\n3\n");
}

BOOST_AUTO_TEST_CASE(following_ends_once_its_time_has_passed) {
    BOOST_TEST(
        run(R"sh(now=$(date +%s); echo "$now.0 a" >plain; aifvcat --follow --until=@$((now + 1)) plain >seen &
        await 'grep -q a seen'; (($(date +%s) > now + 1)) || kill -0 $!; wait $!; cut -d' ' -f2 seen)sh") ==
        "a\n");
    BOOST_TEST(run(R"sh(mkfifo pipe; aifvcat --follow --since=1h <pipe >seen & exec 3>pipe
        date '+%F %T a' >&3; await 'grep -q a seen'; exec 3>&-; wait $!; wc -l <seen)sh") == "1\n");
}

BOOST_AUTO_TEST_CASE(only_an_answer_that_is_empty_as_a_whole_is_explained) {
    BOOST_TEST(
        run(R"sh(export TZ=UTC; echo '5/10/20 10:00 x' | aifv >a; echo '6/10/20 10:00 x' | aifv >b
        format=--time-format='%d/%m/%y %R'; aifv -d "$format" --since=2020-10-06 a b; aifvgrep "$format" --since=2020-10-06 x a b
        aifv -dq "$format" --since=today a; aifv -d "$format" --since=today a 2>&1 | cut -d';' -f1
        aifvgrep "$format" --since=today x b 2>said; cut -d: -f1-3 said)sh") ==
        "6/10/20 10:00 x\nb:6/10/20 10:00 x\n"
        "aifv: a: no record lies in the range: its times span 2020-10-05 10:00 to 2020-10-05 10:00 "
        "UTC\n"
        "aifvgrep: b: no record lies in the range\n");
}

BOOST_AUTO_TEST_CASE(repacking_shrinks_flushed_files_and_keeps_all_else) {
    BOOST_TEST(run(R"sh(aifv --append=a.aifv --flush=line --max-size=9K <log; files=(a.0*.aifv)
        for name in "${files[@]}"; do aifv -dc $name | aifv --flush=line >>whole.aifv; done
        chmod 640 whole.aifv; touch -d 2020-01-01 whole.aifv; size=$(wc -c <whole.aifv); sum=$(aifv -dc whole.aifv | cksum)
        head -c 3000 whole.aifv >cut.aifv; aifv -9 --repack cut.aifv whole.aifv 2>&1 | cut -d' ' -f2-3; wc -c <cut.aifv
        (($(wc -c <whole.aifv) * 2 < size)) && [[ $(aifv -dc whole.aifv | cksum) == "$sum" ]] && stat -c '%a %.10y' whole.aifv
        aifv --repack whole.aifv; head -c 27 "${files[0]}" >start; aifv -9q --repack "${files[@]}"
        cmp -n 27 start "${files[0]}"; aifv -d --rotated a.aifv | cmp - log; ls -A | grep -c '^\.')sh") ==
               "cut.aifv: truncated\n3000\n640 2020-01-01\naifv: whole.aifv: would not shrink -- "
               "unchanged\n0\n[exit 1]");
}

BOOST_AUTO_TEST_CASE(repacking_spares_a_file_that_a_shell_holds_and_keeps_attributes) {
    BOOST_TEST(
        run(R"sh(aifv --flush=line <log >a.aifv; exec 3>>a.aifv; aifv --repack a.aifv 3>&-; exec 3>&-
        # Mode 600, and user 777 may read. A volume without attributes has none to keep.
        attributes() { "$PYTHON" -c 'import os; print(sorted((n, os.getxattr("a.aifv", n)) for n in os.listxattr("a.aifv")))'; }
        "$PYTHON" -c 'import os, struct
entries = (1, 6, -1), (2, 4, 777), (4, 0, -1), (16, 4, -1), (32, 0, -1)
os.setxattr("a.aifv", "system.posix_acl_access", b"\2\0\0\0" + b"".join(struct.pack("<HHi", *e) for e in entries))
os.setxattr("a.aifv", "user.tag", b"kept")' 2>/dev/null
        attributes >before; aifv -v --repack a.aifv 2>&1 | grep -c repacked; attributes | cmp - before)sh") ==
        "aifv: a.aifv: is being written -- unchanged\n1\n");
}

BOOST_AUTO_TEST_SUITE_END()

} // namespace
} // namespace aifv::test
