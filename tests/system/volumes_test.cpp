// strace stands in for volumes that lack a feature or fail late.

#include "system/shell.hpp"

namespace aifv::test {
namespace {

/// LeakSanitizer cannot work under a tracer.
const std::string tracing = R"sh(export ASAN_OPTIONS=detect_leaks=0
    traced() { strace -f -o ../trace "$@"; }
    syncs() { traced -e trace=fsync,fdatasync,syncfs,sync "$@"; grep -c 'sync' ../trace; true; }
)sh";

BOOST_FIXTURE_TEST_SUITE(volumes, shell)

BOOST_AUTO_TEST_CASE(a_missing_feature_is_no_failure, *needs("strace")) {
    for (const std::string lacks :
         {"renameat2:error=EINVAL", "renameat2:error=EINVAL -e inject=link,linkat:error=EPERM",
          "fchmod,fchown,utimensat:error=ENOSYS", "fsync,syncfs:error=EINVAL",
          "flock:error=ENOLCK"})
        BOOST_TEST(run(tracing + "cp log a; lacking() { traced -e inject=" + lacks + R"sh( "$@"; }
            lacking aifv a; lacking aifv -c log >>a.aifv; lacking aifv -d a.aifv
            cat log log | cmp - a; ls -A)sh") == "a\nlog\n",
                   lacks);
}

BOOST_AUTO_TEST_CASE(a_lock_that_fails_for_a_moment_costs_nothing, *needs("strace")) {
    BOOST_TEST(run(tracing + R"sh(slowly() { for n in {1..12}; do echo $n; sleep 0.01; done; }
        for first in 1 2 3 4 5 6 7 8 20 21; do
            slowly | aifv --append=$first --flush=line &
            slowly | traced -e trace=fcntl -e inject=fcntl:error=ENOLCK:when=$((first + 5))..$((first + 6)) aifv --append=$first --flush=line
            wait; aifv -dc $first | wc -l
        done | uniq)sh") == "24\n");
}

BOOST_AUTO_TEST_CASE(an_error_from_close_fails_every_output, *needs("strace")) {
    for (const std::string flags : {"-c log", "-dc packed", "-l packed", "--help"})
        BOOST_TEST(
            run(tracing +
                "aifv <log >packed; : >out; traced -P out -e inject=close:error=EDQUOT aifv " +
                flags + " >out 2>/dev/null") == "[exit 1]",
            flags);
}

BOOST_AUTO_TEST_CASE(small_files_share_a_sync_and_kept_ones_need_none, *needs("strace")) {
    BOOST_TEST(run(tracing + R"sh(mkdir a; split -l 30 log a/; cp -r a b; cp -r a c
        syncs aifv -rk a; syncs aifv -r b; syncs aifv -r --no-sync c
        for folder in a b c; do ls $folder | wc -l; done; aifv -dc b/* | cmp - log)sh") ==
               "0\n1\n0\n200\n100\n100\n");
}

BOOST_AUTO_TEST_CASE(fsync_covers_every_folder_and_file_that_a_log_creates, *needs("strace")) {
    BOOST_TEST(run(tracing + R"sh(head -n 2 log |
            traced -y -e trace=fsync,fdatasync aifv --append=a/b/c --fsync --max-size=1 --block-size=1
        grep -o "<$(pwd -P)[^>]*" ../trace | sed "s|<$(pwd -P)|.|" | sort -u | xargs)sh") ==
               ". ./a ./a/b ./a/b/c ./a/b/c.000001\n");
}

// SMB refuses I/O from any open file but the one that has the lock.
BOOST_AUTO_TEST_CASE(only_the_descriptor_that_has_the_lock_writes, *needs("strace")) {
    BOOST_TEST(
        run(tracing +
            R"sh(used() { grep -oE '(flock|write)\([0-9]+' ../trace | cut -d'(' -f2 | sort -u | wc -l; }
        { echo head; traced -e trace=flock,write aifv -c log; echo tail; } >out; used
        sed '1d' out | head -c -5 | aifv -d | cmp - log
        traced -e trace=flock,write aifv --append=a <log; used)sh") == "1\n1\n");
}

BOOST_AUTO_TEST_CASE(a_sync_that_fails_keeps_the_sources, *needs("strace")) {
    BOOST_TEST(run(tracing + R"sh(mkdir a; split -l 300 log a/
        traced -e inject=fsync,syncfs:error=EIO aifv -r a log 2>&1 | grep -c 'Input/output'
        cat a/?? | cmp - log)sh") == "11\n");
}

BOOST_AUTO_TEST_CASE(a_signal_leaves_no_source_beside_its_output, *needs("strace")) {
    BOOST_TEST(run(tracing + R"sh(mkdir a; split -l 300 log a/
        (traced -e inject=renameat2:signal=TERM:when=3 aifv -r a; true) 2>/dev/null
        ls -A a | head -n 5 | xargs)sh") == "aa.aifv ab.aifv ac.aifv ad ae\n");
}

BOOST_AUTO_TEST_CASE(tar_reads_what_it_has_padded, *needs("tar")) {
    for (const std::string blocking : {"20", "1", "126"})
        BOOST_TEST(run("rm -f pipe; mkfifo pipe; cat pipe >archive & tar -I aifv -b " + blocking +
                       " -cf pipe log; wait; tar -I aifv -xOf archive | cmp - log") == "");
}

BOOST_AUTO_TEST_CASE(no_more_threads_start_than_may_run, *needs("strace taskset")) {
    BOOST_TEST(run(tracing + R"sh(cpu=$(taskset -pc $$ | grep -oE '[0-9]+$')
        traced -e trace=clone,clone3 taskset -c $cpu aifv -T0 --segment-size=9K -c log >/dev/null
        grep -c clone ../trace; true)sh") == "0\n");
}

BOOST_AUTO_TEST_SUITE_END()

} // namespace
} // namespace aifv::test
