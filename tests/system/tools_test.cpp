// The scripts and the entries for other people's tools.

#include "system/shell.hpp"

namespace aifv::test {
namespace {

/// The same names hold gzip files in z/ and ours in a/.
const std::string both_kinds = R"sh(mkdir z a
    printf 'one fish\ntwo.fish\n-x marks\nit'\''s $(here) *\nfish' >small
    printf 'fish\nzero\0byte\n' >binary; printf 'caf\xe9 fish\nfish\n' >latin; : >empty
    yes 'many fish' | head -n 200000 >many; echo fish >patterns
    put() { gzip <"$1" >"z/$2"; aifv --segment-size=50K <"$1" >"a/$2"; }
    for name in log small binary latin empty many; do put $name $name; done
    for name in -dash 'a b' $'new\nline' "it's" '*' '$(x)' 'a&b|c\d'; do put small "$name"; done
    cp small z/plain; cp small a/plain; mkdir z/folder a/folder
    head -c 30 z/log >z/cut; head -c 30 a/log >a/cut
    compare() {
        diff <(cd z; eval "zgrep $1" <small 2>/dev/null | cksum; echo "status $?") \
             <(cd a; eval "aifvgrep $1" <small 2>/dev/null | cksum; echo "status $?") >/dev/null || echo "$1"
    }
)sh";

BOOST_FIXTURE_TEST_SUITE(tools, shell)

BOOST_AUTO_TEST_CASE(aifvgrep_answers_as_zgrep_does, *needs("gzip zgrep")) {
    BOOST_TEST(
        run(both_kinds + R"sh(while IFS= read -r arguments; do compare "$arguments"; done <<'END'
fish small
fish
fish - plain
fish -- *
-h fish small plain
-H fish small
-c fish -- *
-l fish -- * -
-L fish small log empty
-q fish many
-m1 fish many small
fish many
-o 'fi.h' small
-x fish small
-w -e two -e one small
-F 'two.fish' small
-F '$(here) *' small
-F $'marks\none' small
$'marks\none' small
'^one' small
'fish$' small
'tw*o' small
-E 'one|two' small
-E 'fishy?' small
'o\.f' small
"it's" small
'' small
-e -x small
-- -x small
-ive FISH small
-nb fish small
-1 marks small
-A1 two small
--max-count 1 --regexp=fish small
--color=always fish small plain
small -e fish -c
-f ../patterns small plain
-f <(echo two) small plain
fish binary
-a fish binary
-I fish binary small
fish latin
absent log
fish missing small
fish cut
'[' small
END
        export LC_ALL=C.UTF-8; compare 'fish latin binary'; compare $'caf\xe9 latin')sh") == "");
}

BOOST_AUTO_TEST_CASE(aifvgrep_prints_what_grep_prints_for_random_patterns) {
    const std::vector<std::string> parts{"fish",
                                         "Fish",
                                         "two",
                                         "s",
                                         "k",
                                         "10.1.2.3",
                                         "10\\.1\\.2\\.3",
                                         ".",
                                         "*",
                                         "+",
                                         "?",
                                         "|",
                                         "(",
                                         ")",
                                         "\\|",
                                         "\\(",
                                         "\\)",
                                         "\\?",
                                         "\\+",
                                         "{0}",
                                         "{1,}",
                                         "\\{0,1\\}",
                                         "{",
                                         "[a-f]",
                                         "[]x]",
                                         "[^ ]",
                                         "[[:alpha:]|]",
                                         "^",
                                         "$",
                                         "\\b",
                                         "\\<",
                                         "\\1",
                                         "\\.",
                                         " ",
                                         "\xC3\xA9",
                                         "\\d",
                                         "(?i)"};
    const std::vector<std::string> flags{"-n", "-i",    "-C2",     "-A1 -n",  "-1", "-c",
                                         "-w", "-o -n", "-m3 -B1", "-in -C0", "-H", "-l"};
    random_source random(1);
    std::string text;
    for (const std::string& line : lines_of(sample_log(9000))) {
        text += line;
        for (std::size_t count = random.below(3000) / 2990 * (1 + random.below(5)); count > 0;
             --count)
            text += (random.below(5) == 0 ? "fi\xC5\xBFh 110.1.2.34"
                                          : parts[random.skewed(parts.size())]) +
                    (count == 1 ? "\n" : "");
    }
    std::string calls;
    for (int call = 0; call < 400; ++call) {
        calls += std::array{"-G ", "-E ", "-E ", "-F ", "-P "}[random.below(5)] +
                 flags[random.below(flags.size())] + '\n';
        for (std::size_t count = 1 + random.below(5); count > 0; --count)
            calls += parts[random.below(2) == 0 ? random.below(7) : random.below(parts.size())];
        calls += '\n';
    }
    write_file(work / "text", text);
    write_file(work / "calls", calls);
    BOOST_TEST(
        run(R"sh(mkdir a; aifv --segment-size=130K --block-size=60K <text >a/text; export LC_ALL=C.UTF-8
        while read -r flags && IFS= read -r pattern; do
            [[ $(grep $flags -e "$pattern" text 2>/dev/null; echo $?) == "$(cd a; aifvgrep $flags -e "$pattern" text 2>/dev/null; echo $?)" ]] ||
                echo "$flags $pattern"
        done <calls)sh") == "");
}

BOOST_AUTO_TEST_CASE(aifvgrep_never_guesses_that_there_is_no_match, *needs("bzip2")) {
    BOOST_TEST(
        run(R"sh(bzip2 <log >old.bz2; mkdir folder
        for flag in -q -v; do for name in old.bz2 folder; do aifvgrep $flag Mar $name; echo $?; done; done
        aifv -d --match=Mar folder; echo $?; aifv -k log; echo Mar | aifv -d --match-file=- log.aifv | cmp - log)sh") ==
        "aifvgrep: old.bz2: cannot be searched: it seems to be a bzip2 file; decompress that "
        "first\n2\n"
        "aifvgrep: folder: Is a directory\n2\n"
        "aifvgrep: old.bz2: cannot be searched: it seems to be a bzip2 file; decompress that "
        "first\n2\n"
        "aifvgrep: folder: Is a directory\n2\n"
        "aifv: folder: is a directory; -r searches the files in it\n1\n");
}

BOOST_AUTO_TEST_CASE(aifvgrep_goes_through_folders_as_grep_does, *needs("gzip")) {
    BOOST_TEST(run(R"sh(mkdir -p plain/{a/deep,b} packed/{a/deep,b}; tools=(aifv gzip cat)
        for name in a/x.log a/deep/y.log b/x.log b/z.txt b/none.log; do
            seq 9 | sed "s|^|${name/*none*/other} line |" | tee plain/$name | ${tools[n++ % 3]} >packed/$name
        done
        ln -s ../a plain/b/link; ln -s ../a packed/b/link
        while IFS= read -r arguments; do
            [[ $arguments == *-r* ]] && order=sort || order=cat
            diff <(cd plain; eval "grep $arguments" 2>/dev/null | $order; echo $?) \
                 <(cd packed; eval "aifvgrep $arguments" 2>/dev/null | $order; echo $?) >/dev/null || echo "$arguments"
        done <<'END'
-r 'line 5'
-r 'line 5' . missing
-rn 'line 5' a/ b/link
-r 'line 5' b/x.log
-rc log a b
-rL log
-rq log
-r absent
-rh --include='*.log' 5
-rl --include '*.log' --exclude='y*' 5
-rl --exclude='*.log' --include='x*' 5
-l --exclude=x.log 5 a/x.log b/z.txt
-C1 'g line 5' a/x.log b/z.txt b/none.log b/x.log
-hA1 --group-separator=== 5 a/x.log b/x.log
-B1 --no-group-separator 5 a/x.log b/x.log
-1 --color=always 5 a/x.log b/x.log
-c -C1 5 a/x.log b/x.log
END
        )sh") == "");
}

BOOST_AUTO_TEST_CASE(aifvgrep_searches_many_hosts_by_time_and_names_each_lines_file,
                     *needs("gzip")) {
    BOOST_TEST(
        run(R"sh(for host in web1 web2; do mkdir -p hosts/$host; cd hosts/$host
            printf '2026-01-01 10:00:00 failed\n' | aifv >app.log.2.aifv
            printf '2026-01-02 10:00:00 ok\n2026-01-02 11:00:00 failed\n' | gzip >app.log.1.gz
            printf '  at failed()\n2026-01-03 10:00:00 failed\n2026-01-04 10:00:00 failed\n' >app.log
            cd ../..
        done; cd hosts
        aifvgrep -r --rotated --since=2026-01-02 --until '2026-01-03 12:00' failed
        aifvgrep -r --rotated --include=app.log --exclude='*.aifv' -n failed web1
        mkdir web3; printf 'x\nhit one' | gzip >web3/app.log.3.gz; : >web3/app.log.2.aifv; echo hit two >web3/app.log.1
        aifvgrep -r --rotated --include=app.log hit 2>../said; cut -d: -f2 ../said
        aifvgrep --rotated -c ok web2/app.log*; aifvgrep --since=soon x web1/app.log 2>/dev/null)sh") ==
        "web1/app.log.1.gz:2026-01-02 11:00:00 failed\nweb1/app.log:  at failed()\n"
        "web1/app.log:2026-01-03 10:00:00 failed\n"
        "web2/app.log.1.gz:2026-01-02 11:00:00 failed\nweb2/app.log:  at failed()\n"
        "web2/app.log:2026-01-03 10:00:00 failed\n"
        "web1/app.log.1.gz:2:2026-01-02 11:00:00 failed\nweb1/app.log:1:  at failed()\n"
        "web1/app.log:2:2026-01-03 10:00:00 failed\nweb1/app.log:3:2026-01-04 10:00:00 failed\n"
        "web3/app.log.3.gz:hit one\nweb3/app.log.1:hit two\n web3/app.log.2.aifv\n"
        "web2/app.log.2.aifv:0\nweb2/app.log.1.gz:1\nweb2/app.log:0\n[exit 2]");
}

BOOST_AUTO_TEST_CASE(aifvcat_and_aifvless_take_both_kinds_of_file, *needs("less script")) {
    BOOST_TEST(run(R"sh(name='-a b;$x'; aifv <log >"$name"; aifv </dev/null >empty
        aifvcat -- "$name" log empty | cmp - <(cat log log)
        aifvless -- "$name" | cmp - log; aifvless log | cmp - log; aifvless <"$name" | cmp - log
        aifvless empty; head -n 1 log | aifv >short
        TERM=xterm script -qec 'aifvless -F short' /dev/null | grep -c Mar)sh") == "1\n");
}

BOOST_AUTO_TEST_CASE(the_manuals_recipes_work, *needs("less rg ugrep file tar")) {
    BOOST_TEST(
        run(R"sh(mkdir logs; echo 'a timeout' | aifv >logs/app.log.aifv; echo timeout >logs/plain.log
        cp "$SOURCE/filters/cli/tools/aifv.magic" .; export HOME=$PWD; cd logs
        sed -n '/^## Other tools/,/^## /s/^| [a-z]* | `\(.*\)` |$/\1/p' "$SOURCE/docs/searching.md" |
            sed 's/\\|/|/g; s|/usr/share/aifv|..|' >../recipes
        while read -r recipe; do bash -c "$recipe" </dev/null | sort; done <../recipes; aifv -dc logs.tar.aifv | tar -t)sh") ==
        "a timeout\n"
        "./app.log.aifv:a timeout\n./plain.log:timeout\n"
        "app.log.aifv:a timeout\nplain.log:timeout\n"
        "app.log.aifv: aifv compressed data, format version 3\n"
        "plain.log\n");
}

BOOST_AUTO_TEST_CASE(the_mime_type_goes_by_content_and_by_name,
                     *needs("update-mime-database gio file")) {
    BOOST_TEST(
        run(R"sh(mkdir -p mime/packages; cp "$SOURCE/filters/cli/tools/aifv.xml" mime/packages
        export XDG_DATA_HOME=$PWD XDG_DATA_DIRS=$PWD; update-mime-database mime
        aifv <log >unnamed; cp log named.aifv
        gio info -a standard::content-type unnamed named.aifv | grep -c application/x-aifv
        file -m "$SOURCE/filters/cli/tools/aifv.magic" -b --mime-type "$SOURCE/tests/golden/good-log.aifv")sh") ==
        "2\napplication/x-aifv\n");
}

BOOST_AUTO_TEST_CASE(bash_completes_flags_values_and_files) {
    BOOST_TEST(run(R"sh(source "$SOURCE/filters/cli/tools/completion.bash"; aifv -k log
        offer() { COMP_WORDS=(aifv "$@") COMP_CWORD=$#; _aifv aifv; echo "${COMPREPLY[*]}"; }
        offer --ta; offer --fo; offer --model = l; offer -dc l; offer --tail =)sh") ==
               "--tail=\n--force --follow\nlog lz\nlog.aifv\n\n");
}

BOOST_AUTO_TEST_SUITE_END()

} // namespace
} // namespace aifv::test
