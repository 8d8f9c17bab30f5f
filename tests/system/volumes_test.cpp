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

BOOST_AUTO_TEST_CASE(a_missing_feature_is_no_failure) {
    for (const std::string lacks :
         {"renameat2:error=EINVAL", "renameat2:error=EINVAL -e inject=link,linkat:error=EPERM",
          "fchmod,fchown,utimensat:error=ENOSYS", "fsync,syncfs:error=EINVAL",
          "flock:error=ENOLCK"})
        BOOST_TEST(run(tracing + "cp log a; lacking() { traced -e inject=" + lacks + R"sh( "$@"; }
            lacking aifv a; lacking aifv -c log >>a.aifv; lacking aifv -d a.aifv
            cat log log | cmp - a; ls -A)sh") == "a\nlog\n",
                   lacks);
}

BOOST_AUTO_TEST_CASE(an_error_from_close_fails_every_output) {
    for (const std::string flags : {"-c log", "-dc packed", "-l packed", "--help"})
        BOOST_TEST(
            run(tracing +
                "aifv <log >packed; : >out; traced -P out -e inject=close:error=EDQUOT aifv " +
                flags + " >out 2>/dev/null") == "[exit 1]",
            flags);
}

BOOST_AUTO_TEST_CASE(small_files_share_a_sync_and_kept_ones_need_none) {
    BOOST_TEST(run(tracing + R"sh(mkdir a; split -l 30 log a/; cp -r a b; cp -r a c
        syncs aifv -rk a; syncs aifv -r b; syncs aifv -r --no-sync c
        for folder in a b c; do ls $folder | wc -l; done; aifv -dc b/* | cmp - log)sh") ==
               "0\n1\n0\n200\n100\n100\n");
}

BOOST_AUTO_TEST_CASE(a_sync_that_fails_keeps_the_sources) {
    BOOST_TEST(run(tracing + R"sh(mkdir a; split -l 300 log a/
        traced -e inject=fsync,syncfs:error=EIO aifv -r a log 2>&1 | grep -c 'Input/output'
        cat a/?? | cmp - log)sh") == "11\n");
}

BOOST_AUTO_TEST_CASE(a_signal_leaves_no_source_beside_its_output) {
    BOOST_TEST(run(tracing + R"sh(mkdir a; split -l 300 log a/
        (traced -e inject=renameat2:signal=TERM:when=3 aifv -r a; true) 2>/dev/null
        ls -A a | head -n 5 | xargs)sh") == "aa.aifv ab.aifv ac.aifv ad ae\n");
}

BOOST_AUTO_TEST_CASE(tar_reads_what_it_has_padded) {
    for (const std::string blocking : {"20", "1", "126"})
        BOOST_TEST(run("rm -f pipe; mkfifo pipe; cat pipe >archive & tar -I aifv -b " + blocking +
                       " -cf pipe log; wait; tar -I aifv -xOf archive | cmp - log") == "");
}

BOOST_AUTO_TEST_CASE(no_more_threads_start_than_may_run) {
    BOOST_TEST(run(tracing + R"sh(cpu=$(taskset -pc $$ | grep -oE '[0-9]+$')
        traced -e trace=clone,clone3 taskset -c $cpu aifv -T0 --segment-size=9K -c log >/dev/null
        grep -c clone ../trace; true)sh") == "0\n");
}

BOOST_AUTO_TEST_SUITE_END()

} // namespace
} // namespace aifv::test
