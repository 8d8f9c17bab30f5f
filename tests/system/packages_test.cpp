#include "system/shell.hpp"

namespace aifv::test {
namespace {

/// `quietly COMMAND` shows its output only on failure. `consume FLAGS` builds and runs the
/// consumer, and `consume_from_c PREFIX` the C example in every way.
const std::string prelude = R"sh(set -e
    quietly() { "$@" >../quiet 2>&1 || { cat ../quiet; return 1; }; }
    export CMAKE_BUILD_PARALLEL_LEVEL=$(nproc); ! command -v ninja >/dev/null || export CMAKE_GENERATOR=Ninja
    printf 'set(%s)\n' 'CMAKE_UNITY_BUILD ON' 'CMAKE_UNITY_BUILD_BATCH_SIZE 0' >quick.cmake
    export CMAKE_TOOLCHAIN_FILE=$PWD/quick.cmake
    cp -r "$SOURCE/tests/system/consumer" .; cp "$SOURCE"/examples/{hello,plugin_only}.cpp consumer
    cp "$SOURCE/examples/from_c.c" consumer/c
    consume() {
        quietly cmake -S consumer -B out "$@"; quietly cmake --build out
        quietly out/plugin_only; out/hello; aifv -dc app.log.aifv; rm app.log.aifv
    }
    find_by_pkg_config() {
        export PKG_CONFIG_PATH=$(dirname "$(find "$1" -name aifv.pc)")
        export LD_LIBRARY_PATH=$(pkg-config --variable=libdir aifv)
    }
    consume_by_pkg_config() {
        find_by_pkg_config "$1"
        $CXX -std=c++20 consumer/plugin_only.cpp $(pkg-config --cflags --libs aifv-plugin) -o plugin_only
        $CXX -std=c++20 consumer/hello.cpp $(pkg-config --cflags --libs aifv) -o hello
        quietly ./plugin_only; ./hello; aifv -dc app.log.aifv
    }
    consume_from_c() {
        quietly cmake -S consumer/c -B c -Daifv_ROOT="$1"; quietly cmake --build c
        c/with_plugin <log | c/with_c -d | cmp - log
        find_by_pkg_config "$1"
        for name in plugin c; do
            $CC -std=c99 -pedantic-errors consumer/c/from_c.c $(pkg-config --cflags --libs aifv-$name) -o with_$name
        done
        $CXX -std=c++98 -fsyntax-only -x c++ consumer/c/from_c.c $(pkg-config --cflags aifv-c)
        ./with_c <log | ./with_plugin -d | cmp - log
    }
)sh";
const std::string started = "service started\n";

/// Copies what a build needs to "repository", and commits it.
const std::string copy_sources = R"sh(mkdir repository
    (cd "$SOURCE"; tar -c --exclude=build CMakeLists.txt README.md docs plugin filters .packaging) | tar -xC repository
    git -C repository init -qb main; git -C repository add .
    git -C repository -c user.name=test -c user.email=test@example.invalid commit -qm copy
)sh";

boost::test_tools::assertion_result
has_debians_compiler(boost::unit_test::test_unit_id /*unused*/) {
    boost::test_tools::assertion_result has(std::filesystem::exists("/etc/debian_version") &&
                                            std::string_view(AIFV_CXX).starts_with("/usr/bin/"));
    has.message() << "a .deb is built with Debian's own compiler and libraries";
    return has;
}

BOOST_FIXTURE_TEST_SUITE(packages, shell)

BOOST_AUTO_TEST_CASE(an_installed_static_build_serves_cmake_and_pkg_config, *needs("pkg-config")) {
    BOOST_TEST(run(prelude + R"sh(quietly cmake --install "$BUILD" --prefix first; mv first moved
        moved/bin/aifv <log | cmp - <(aifv <log); test -s moved/share/man/man1/aifv.1
        consume -Daifv_ROOT="$PWD/moved"; consume_by_pkg_config "$PWD/moved"
        consume_from_c "$PWD/moved")sh") == started + started);
}

// The package is installed into a folder, so that the test needs no root and leaves no trace.
BOOST_AUTO_TEST_CASE(the_debian_package_works_once_installed_and_lacks_only_a_licence,
                     *boost::unit_test::precondition(has_debians_compiler) *
                         needs("dpkg-shlibdeps lintian pkg-config gzip zstd xz")) {
    BOOST_TEST(run(prelude + R"sh(quietly cpack --config "$BUILD/CPackConfig.cmake" -B deb
        depends=$(dpkg-deb -f deb/aifv_*.deb Depends)
        echo "$depends" | grep -oE 'libboost-iostreams-dev|libc6|libstdc\+\+6' | sort | xargs
        dpkg-checkbuilddeps -I -d "$depends" /dev/null
        mkdir -p root/var/lib/dpkg
        quietly dpkg --root="$PWD/root" --log=/dev/null --force-not-root,depends -i deb/aifv_*.deb
        for tool in gzip zstd xz; do $tool <log | root/usr/bin/aifvcat | cmp - log; done
        root/usr/bin/aifv <log | aifv -d | cmp - log; consume -Daifv_ROOT="$PWD/root/usr"
        consume_from_c "$PWD/root/usr"
        lintian --allow-root --fail-on none deb/aifv_*.deb 2>/dev/null | cut -d' ' -f3 | sort -u | xargs)sh") ==
               "libboost-iostreams-dev libc6 libstdc++6\n" + started + "no-copyright-file\n");
}

BOOST_AUTO_TEST_CASE(a_program_that_is_built_otherwise_is_told_so_at_once) {
    BOOST_TEST(run(R"sh(includes="-I$SOURCE/plugin/include -I$SOURCE/filters/include"
        for header in $(ls "$SOURCE"/{plugin,filters}/include/aifv/*.hpp | grep -v /export); do
            $CXX -std=c++17 $includes -fsyntax-only -include "$header" -x c++ /dev/null 2>&1 | grep -c ' error: '
        done | sort -u
        echo '#include <aifv/params.hpp>
              int main() {}' >user.cpp
        for mode in -DUSUAL -D_GLIBCXX_DEBUG -D_GLIBCXX_USE_CXX11_ABI=0; do
            $CXX -std=c++20 $mode $includes user.cpp $(find "$BUILD"/{plugin,lib*} -name libaifv_plugin.a 2>/dev/null) -Wl,--gc-sections 2>&1 |
                grep -o 'built_with[a-z_]*' | sort -u || true
        done)sh") == "1\nbuilt_with_libstdcxx_in_debug_mode\nbuilt_with_libstdcxx_in_old_abi\n");
}

BOOST_AUTO_TEST_SUITE_END()

BOOST_FIXTURE_TEST_SUITE(rebuilds, shell)

BOOST_AUTO_TEST_CASE(a_shared_build_exports_only_the_api_under_true_sonames,
                     *needs("pkg-config nm readelf")) {
    BOOST_TEST(
        run(prelude +
            R"sh(quietly cmake -S "$SOURCE" -B shared -DBUILD_SHARED_LIBS=ON -DBUILD_TESTING=OFF -DCMAKE_BUILD_TYPE=None
        quietly cmake --build shared; test ! -e shared/tests; quietly cmake --install shared --prefix prefix; rm -r shared
        prefix/bin/aifv <log | cmp - <(aifv <log)
        consume -Daifv_ROOT="$PWD/prefix"; consume_by_pkg_config "$PWD/prefix"; consume_from_c "$PWD/prefix"
        for program in hello with_c c/with_c; do readelf -d $program | grep -o 'libaifv[^]]*' | xargs; done
        exports() { nm -DC --defined-only $(find prefix -name "$1") | grep '^[0-9a-f]* . ' | cut -d' ' -f3-; }
        diff <(exports libaifv_c.so) <(grep -oP '^AIFV_API .*?\Kaifv_\w+(?=\()' prefix/include/aifv/aifv.h | sort)
        exports 'libaifv_*.so' | grep -v ^aifv_ |
            sed -E 's/^(.* (for|to) )?aifv::((detail::)?[a-z_]+).*/\3/' | sort -u | xargs)sh") ==
        started + started +
            "libaifv_filters.so.4.0 libaifv_plugin.so.4.0\nlibaifv_c.so.1\nlibaifv_c.so.1\n"
            "any_decompressor archive build_code compress compress_bound decoder decompress "
            "detail::any_format_decoder detail::built_with_libstdcxx_in_usual_mode detail::filter "
            "detail::flush_chain detail::fork_guard "
            "detail::format_of detail::input_surely_wanted "
            "detail::link_after_counter "
            "detail::locate detail::log_name_of detail::mark_as_written detail::restart_at "
            "detail::slice_reader "
            "detail::validate "
            "detail::write_to_chain "
            "dictionary encoder error is_being_written log_file log_reader plan_mend range_source "
            "rotating_log train usual_threads\n");
}

// FetchContent ends in add_subdirectory, so one build serves both.
BOOST_AUTO_TEST_CASE(it_works_through_fetch_content_and_as_a_subdirectory, *needs("git")) {
    BOOST_TEST(run(prelude + copy_sources + R"sh(consume -DREPOSITORY="file://$PWD/repository"
        quietly cmake -S consumer -B other -DSUBDIRECTORY="$SOURCE")sh") == started);
}

// The parent's targets stand for libraries that it builds. Only they know where the headers are.
BOOST_AUTO_TEST_CASE(a_parent_may_build_boost_highway_and_xxhash_in_any_build_type) {
    BOOST_TEST(run(prelude + R"sh(build() {
            cmake -S consumer -B out -DSUBDIRECTORY="$SOURCE" -DOWN_LIBRARIES=ON "$@" 2>&1 >/dev/null
            cmake --build out --target "$target" 2>&1 | { ! grep -i 'warning\|error'; }
        }
        target=all build -DCMAKE_BUILD_TYPE=Debug -DCMAKE_CXX_FLAGS='-Og -Wall -Wextra'
        out/hello; aifv -dc app.log.aifv; quietly cmake --install out --prefix prefix
        grep -c '^AIFV_.*_INCLUDE_DIR' out/CMakeCache.txt || true
        target=aifv_portable build -DCMAKE_BUILD_TYPE=MinSizeRel -DCMAKE_CXX_FLAGS=)sh") ==
               started + "0\n");
}

// `pip install` takes the same steps, for a URL or a folder, so one build serves them all.
BOOST_AUTO_TEST_CASE(pip_makes_a_wheel_from_a_git_url_that_needs_no_sources, *needs("git")) {
    BOOST_TEST(run(prelude + copy_sources + R"sh(export CMAKE_BUILD_TYPE=None
        "$PYTHON" -m venv --system-site-packages --without-pip venv
        pip() { quietly venv/bin/python -m pip "$@" --no-build-isolation --no-index; }
        pip wheel "git+file://$PWD/repository#subdirectory=plugin/python"; rm -rf repository; pip install aifv-*.whl
        venv/bin/python -c 'import aifv.dask, os; os.write(1, aifv.compress(b"works\n"))' | aifv -d
        test -e venv/lib/*/site-packages/aifv/py.typed)sh") == "works\n");
}

BOOST_AUTO_TEST_SUITE_END()

} // namespace
} // namespace aifv::test
