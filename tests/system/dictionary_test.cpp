#include "system/shell.hpp"

namespace aifv::test {
namespace {

BOOST_FIXTURE_TEST_SUITE(dictionary_commands, shell)

BOOST_AUTO_TEST_CASE(it_trains_on_files_of_any_format_and_guards_the_result, *needs("gzip")) {
    BOOST_TEST(run(R"sh(aifv --train=plain log; gzip <log >log.gz; aifv <log >packed
        for sample in log.gz packed; do aifv --train=- $sample | cmp - plain; done
        aifv --train=- <log | cmp - plain
        mkdir parts; split -l 500 log parts/; chmod 600 parts/aa; aifv -r --train=secret parts
        cmp secret plain; stat -c %a plain secret
        aifv --train=plain log; aifv --train=new log missing; aifv --train=new /dev/null; ls new
        aifv -D log <log; aifv -D missing <log; aifv -d <plain)sh") ==
               "644\n600\n"
               "aifv: plain: already exists; -f overwrites it\n"
               "aifv: missing: No such file or directory\n"
               "aifv: the sample for a dictionary is empty\nTry 'aifv --help'.\n"
               "ls: cannot access 'new': No such file or directory\n"
               "aifv: log: not an aifv stream at offset 0: this is no dictionary; aifv --train "
               "makes one from a sample\n"
               "aifv: missing: No such file or directory\n"
               "aifv: stdin: not an aifv stream at offset 0: this is a dictionary, and no "
               "compressed data\n[exit 1]");
    BOOST_CHECK(read_file(work / "plain") == file_of(trained_on(log)));
}

BOOST_AUTO_TEST_CASE(a_dictionary_among_the_logs_is_never_lost, *needs("gzip")) {
    BOOST_TEST(run(R"sh(mkdir in; cp log in/a; aifv -r --train=in/d in; cp in/d kept
        aifv -rf --train=in/d in; aifv -D in/d -r in; aifv -D in/d -f in/d; ls in
        cmp <(aifvgrep -hr -D in/d sshd in) <(grep sshd log); aifvcat -r -D in/d in | cmp - log
        aifv <log >in/d.aifv; aifv -df in/d.aifv
        cp kept x.aifv; gzip <log >x.gz; aifv --repack -f x.gz; cmp x.aifv kept
        aifv -D in/d -f --train=in/d in/a.aifv; aifv -f --train log in/a.aifv
        cmp in/d kept)sh") ==
               "aifv: in/d: is a dictionary -- ignored\na.aifv\nd\n"
               "aifv: in/d: is a dictionary; not overwritten\n"
               "aifv: x.aifv: is a dictionary; not overwritten\n"
               "aifv: in/d: is the dictionary in use; give the new one another name\n"
               "aifv: log: already exists, and is no dictionary; not overwritten\n");
}

BOOST_AUTO_TEST_CASE(every_way_of_reading_takes_it_on_messages_and_on_a_log) {
    BOOST_TEST(run(R"sh(aifv --train=d log; split -l 100 log part.
        aifv -D d part.*; cat part.*.aifv >messages.aifv
        aifv --dictionary=d --append=app.aifv --flush=line --segment-size=20K <log
        since=$(sed -n '2000s/^\(.\{15\}\).*/\1/p' log)
        for file in messages.aifv app.aifv; do
            same() { cmp <(aifv -D d -dc "$@" $file 2>&1) <(aifv -dc "$@" plain.aifv 2>&1); }
            aifv <log >plain.aifv
            same; same -T2; same --recover; same --tail=150; same --range=70000:90000; same --split=2/3
            same --match=sshd; same --since="$since"; same --rotated
            cmp <(aifvgrep -D d -n sshd $file) <(grep -n sshd log)
            cmp <(aifvgrep -D skip --dictionary=d -c sshd $file) <(grep -c sshd log)
            aifvcat -D d $file | cmp - log; aifv -D d -t $file
            [ $(aifv -lq $file | awk '{print $2}') = $(wc -c <log) ] || echo "a wrong size"
            for command in "aifv -dc" "aifv -dc --tail=1" "aifv -dc --match=absent" "aifv -dc --since=2001-01-01" aifvcat "aifvgrep absent"; do
                $command $file 2>&1 && echo "$command has not failed"
            done | sed -E 's/.*(needs a dictionary).*/\1/' | uniq -c
        done
        aifv -D d --repack messages.aifv; aifv -dc -D d messages.aifv | cmp - log
        echo more | aifv --append=app.aifv 2>&1 | grep -c 'needs a dictionary')sh") ==
               "      6 needs a dictionary\n      6 needs a dictionary\n1\n[exit 1]");
}

BOOST_AUTO_TEST_SUITE_END()

} // namespace
} // namespace aifv::test
