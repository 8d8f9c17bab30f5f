// Living with files of gzip, zstd and xz, and moving from them with the real logrotate.

#include "system/shell.hpp"

namespace aifv::test {
namespace {

/// `rotate` runs logrotate on the folder app/, with the example's settings unless others are named.
const std::string with_logrotate = R"sh(mkdir app
    sed "s|/var/log|$PWD|; s|/usr/bin|$BUILD/bin|" "$SOURCE/examples/logrotate.conf" >conf
    grep -v '^ *compress[a-z]' conf | sed '/^# Logs that/,$d' >gzip.conf
    rotate() { logrotate -f -s state "${1:-conf}"; }
    day() { seq 100 | sed "s/^/2026-01-0$1 10:00:00 request /" | tee -a all; }
)sh";

BOOST_FIXTURE_TEST_SUITE(other_formats, shell)

BOOST_AUTO_TEST_CASE(they_are_read_wherever_a_plain_file_is, *needs("gzip zstd xz less")) {
    BOOST_TEST(run(R"sh(for tool in gzip zstd xz; do
            { head -n 1000 log | $tool; tail -n +1001 log | $tool; } >old
            aifvcat old | cmp - log; cat old | aifvcat | cmp - log; aifvless old | cmp - log
            aifvgrep -n 12 old | cmp - <(grep -n 12 log); aifv -dcf --match=12 old | cmp - <(grep 12 log)
            aifvcat --tail=7 old | cmp - <(tail -n 7 log); aifvcat --tail=7 <(cat old) | cmp - <(tail -n 7 log)
            for k in 1 2 3; do aifv -dcf --split=$k/3 old; done | cmp - log
            aifv -dcf --since=2000-01-01 old | cmp - log
            aifv -dcf old | cmp - old; aifv -dc old 2>&1 | grep -o "seems to be.*"
            aifvcat --max-output=99 old 2>/dev/null | wc -c
            head -c -9 old >cut; aifvgrep absent cut 2>&1 | grep -o 'the.*short'
        done; true)sh") == "seems to be a gzip file\n99\nthe gzip data is cut short\n"
                           "seems to be a zstd file\n99\nthe zstd data is cut short\n"
                           "seems to be an xz file\n99\nthe xz data is cut short\n");
}

BOOST_AUTO_TEST_CASE(one_that_cannot_be_read_is_named, *needs("bzip2 xz")) {
    BOOST_TEST(
        run(R"sh(bzip2 <log >a.log.2.bz2; echo old | xz --lzma2=dict=192M,mf=hc3 >a.log.1.xz; echo live >a.log
        aifvcat a.log.2.bz2; aifv -d --rotated a.log; aifv -d --rotated --recover a.log 2>&1 | cut -d' ' -f1-3 | sort
        aifvcat a.log.1.xz 2>&1 | grep -o 'window of.*MiB')sh") ==
        "aifv: a.log.2.bz2: not an aifv stream at offset 0: it seems to be a bzip2 file; "
        "decompress that first\n"
        "aifv: a.log.2.bz2: cannot be searched: it seems to be a bzip2 file; decompress that "
        "first\n"
        "aifv: a.log.1.xz: gap\naifv: a.log.2.bz2: gap\nlive\nwindow of more than 128 MiB\n[exit "
        "1]");
}

BOOST_AUTO_TEST_CASE(repacking_converts_them_and_loses_nothing, *needs("gzip zstd xz")) {
    BOOST_TEST(
        run(R"sh(mkdir a; cd a; gzip <../log >1.gz; zstd <../log >2.zst; xz <../log >3.xz; echo | gzip >4.tgz
        chmod 640 *; touch -d 2020-01-01 *; aifv -r --repack .; stat -c '%n %a %.10y' *; aifv -dc ?.aifv | cmp - <(cat ../log{,,})
        echo other | gzip >1.gz; aifv --repack 1.gz; echo $?; echo third | xz >1.xz; aifv -fq --repack 1.gz 1.xz; aifv -dc 1.aifv; rm 1.xz
        gzip <../log | head -c -1 >cut.gz; head -c 99 /dev/zero >zeroed.gz; ln -s cut.gz link.gz
        aifv --repack cut.gz zeroed.gz link.gz 2>&1 | cut -d' ' -f2-3; ls -A | xargs)sh") ==
        "1.aifv 640 2020-01-01\n2.aifv 640 2020-01-01\n3.aifv 640 2020-01-01\n4.tar.aifv 640 "
        "2020-01-01\n"
        "aifv: 1.aifv: already exists; not overwritten\n2\nother\n"
        "cut.gz: truncated\nzeroed.gz: not\nlink.gz: is\n"
        "1.aifv 2.aifv 3.aifv 4.tar.aifv cut.gz link.gz zeroed.gz\n");
}

BOOST_AUTO_TEST_CASE(the_old_file_goes_only_once_the_new_one_is_on_disk, *needs("gzip strace")) {
    BOOST_TEST(run(R"sh(export ASAN_OPTIONS=detect_leaks=0; gzip log
        strace -o trace -e inject=fsync:error=EIO aifv --repack log.gz 2>/dev/null; ls -A | xargs
        strace -o trace -e trace=fsync,renameat2,unlink aifv --repack log.gz; grep -o '^[a-z]*' trace | uniq | xargs)sh") ==
               "log.gz trace\nfsync renameat fsync unlink\n");
}

BOOST_AUTO_TEST_CASE(the_manuals_recipe_moves_a_history_over, *needs("logrotate gzip")) {
    BOOST_TEST(
        run(with_logrotate + R"sh(for n in 1 2 3; do day $n >>app/a.log; rotate gzip.conf; done
        eval "$(sed -n '/^### Moving a history/,/^## /s|^    aifv\(.*\)/var/log/|aifv\1|p' "$SOURCE/docs/command.md")"
        day 4 >>app/a.log; rotate; day 5 >>app/a.log; ls app | xargs; aifv -d --rotated app/a.log | cmp - all)sh") ==
        "a.log a.log.1.aifv a.log.2.aifv a.log.3.aifv a.log.4.aifv\n");
}

BOOST_AUTO_TEST_CASE(a_history_that_was_not_moved_over_is_read_too, *needs("logrotate gzip")) {
    BOOST_TEST(run(with_logrotate + R"sh(for n in 1 2; do day $n >>app/a.log; rotate gzip.conf; done
        for n in 3 4; do day $n >>app/a.log; rotate; done
        aifv -dv --rotated app/a.log 2>&1 >out | cut -d: -f1 | xargs; cmp out all)sh") ==
               "app/a.log.2.gz app/a.log.1.gz app/a.log.2.aifv app/a.log.1.aifv app/a.log\n");
}

// The second name is one that the settings for plain logs take, and compress once more.
BOOST_AUTO_TEST_CASE(logrotate_rotates_a_log_that_is_being_appended_to, *needs("logrotate")) {
    for (const std::string name : {"a.log.aifv", "a.log"})
        BOOST_TEST(
            run("rm -rf app all in state; log=app/" + name + '\n' + with_logrotate + R"sh(mkfifo in
            aifv --append=$log --flush=line <in & exec 3>in; await "[[ -s $log ]]"
            aifv -dq --follow $log >seen 3>&- &
            for n in 1 2 3; do
                day $n >&3; await 'cmp -s seen all'; rotate; aifv -dq --rotated $log | cmp - all
            done
            day 4 >&3; exec 3>&-; wait %1; await 'cmp -s seen all'; kill $!
            aifv -dq --rotated $log | cmp - all; ls app | xargs)sh") ==
            (name == "a.log" ? "a.log " : "") +
                std::string("a.log.1.aifv a.log.2.aifv a.log.3.aifv") +
                (name == "a.log" ? "\n" : " a.log.aifv\n"));
}

BOOST_AUTO_TEST_SUITE_END()

} // namespace
} // namespace aifv::test
