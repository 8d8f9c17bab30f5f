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

BOOST_AUTO_TEST_CASE(aifvgrep_answers_as_zgrep_does) {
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
fish folder
fish cut
'[' small
-r fish folder
END
        export LC_ALL=C.UTF-8; compare 'fish latin binary'; compare $'caf\xe9 latin')sh") == "");
}

BOOST_AUTO_TEST_CASE(aifvgrep_lets_aifv_match_only_where_that_is_safe) {
    BOOST_TEST(run(R"sh(aifv log; mkdir bin; cp "$BUILD/bin/aifvgrep" bin
        printf '#!/bin/sh\necho "$2" >>calls; exec aifv "$@"\n' >bin/aifv; chmod +x bin/aifv
        for arguments in '-c ^a.rare.te$' '-F a*b' '-v rare' '-n rare' 'ra*re'; do
            set -f; bin/aifvgrep $arguments log.aifv >/dev/null
        done; xargs <calls)sh") == "--match=rare --match=a*b -- -- --\n");
}

BOOST_AUTO_TEST_CASE(aifvcat_and_aifvless_take_both_kinds_of_file) {
    BOOST_TEST(run(R"sh(name='-a b;$x'; aifv <log >"$name"; aifv </dev/null >empty
        aifvcat -- "$name" log empty | cmp - <(cat log log)
        aifvless -- "$name" | cmp - log; aifvless log | cmp - log; aifvless <"$name" | cmp - log
        aifvless empty; head -n 1 log | aifv >short
        TERM=xterm script -qec 'aifvless -F short' /dev/null | grep -c Mar)sh") == "1\n");
}

BOOST_AUTO_TEST_CASE(the_manuals_recipes_work) {
    BOOST_TEST(
        run(R"sh(mkdir logs; echo 'a timeout' | aifv >logs/app.log.aifv; echo timeout >logs/plain.log
        cp "$SOURCE/filters/cli/tools/aifv.magic" .; export HOME=$PWD; cd logs
        sed -n '/^## Other tools/,/^## /s/^| [a-z]* | `\(.*\)` |$/\1/p' "$SOURCE/docs/searching.md" |
            sed 's/\\|/|/g; s|/usr/share/aifv|..|' >../recipes
        while read -r recipe; do bash -c "$recipe" </dev/null | sort; done <../recipes; aifv -dc logs.tar.aifv | tar -t)sh") ==
        "a timeout\n"
        "./app.log.aifv:a timeout\n./plain.log:timeout\n"
        "app.log.aifv:a timeout\nplain.log:timeout\n"
        "app.log.aifv: aifv compressed data, format version 2\n"
        "plain.log\n");
}

BOOST_AUTO_TEST_CASE(the_mime_type_goes_by_content_and_by_name) {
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
