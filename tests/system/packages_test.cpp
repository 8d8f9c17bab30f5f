#include "system/shell.hpp"

namespace aifv::test {
namespace {

/// `quietly COMMAND` shows its output only on failure. `consume FLAGS` builds and runs the
/// consumer, and `consume_from_c PREFIX` the C example in every way.
const std::string prelude = R"sh(set -e
    quietly() { "$@" >../quiet 2>&1 || { cat ../quiet; return 1; }; }
    echo 'set(CMAKE_UNITY_BUILD ON)' >quick.cmake; export CMAKE_TOOLCHAIN_FILE=$PWD/quick.cmake
    cp -r "$SOURCE/tests/system/consumer" .; cp "$SOURCE"/examples/{hello,plugin_only}.cpp consumer
    cp "$SOURCE/examples/from_c.c" consumer/c
    consume() {
        quietly cmake -S consumer -B out -G Ninja "$@"; quietly cmake --build out
        quietly out/plugin_only; out/hello; aifv -dc app.log.aifv; rm app.log.aifv
    }
    find_by_pkg_config() {
        export PKG_CONFIG_PATH=$(dirname "$(find "$1" -name aifv.pc)")
        export LD_LIBRARY_PATH=$(pkg-config --variable=libdir aifv)
    }
    consume_by_pkg_config() {
        find_by_pkg_config "$1"
        g++ -std=c++20 consumer/plugin_only.cpp $(pkg-config --cflags --libs aifv-plugin) -o plugin_only
        g++ -std=c++20 consumer/hello.cpp $(pkg-config --cflags --libs aifv) -o hello
        quietly ./plugin_only; ./hello; aifv -dc app.log.aifv
    }
    consume_from_c() {
        quietly cmake -S consumer/c -B c -G Ninja -DCMAKE_PREFIX_PATH="$1"; quietly cmake --build c
        c/with_plugin <log | c/with_c -d | cmp - log
        find_by_pkg_config "$1"
        for name in plugin c; do
            gcc -std=c99 -pedantic-errors consumer/c/from_c.c $(pkg-config --cflags --libs aifv-$name) -o with_$name
        done
        g++ -std=c++98 -fsyntax-only -x c++ consumer/c/from_c.c $(pkg-config --cflags aifv-c)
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

BOOST_FIXTURE_TEST_SUITE(packages, shell)

BOOST_AUTO_TEST_CASE(an_installed_static_build_serves_cmake_and_pkg_config) {
    BOOST_TEST(run(prelude + R"sh(quietly cmake --install "$BUILD" --prefix first; mv first moved
        moved/bin/aifv <log | cmp - <(aifv <log); test -s moved/share/man/man1/aifv.1
        consume -DCMAKE_PREFIX_PATH="$PWD/moved"; consume_by_pkg_config "$PWD/moved"
        consume_from_c "$PWD/moved")sh") == started + started);
}

// The package is installed into a folder, so that the test needs no root and leaves no trace.
BOOST_AUTO_TEST_CASE(the_debian_package_works_once_installed_and_lacks_only_a_licence) {
    BOOST_TEST(run(prelude + R"sh(quietly cpack --config "$BUILD/CPackConfig.cmake" -B deb
        depends=$(dpkg-deb -f deb/aifv_*.deb Depends)
        echo "$depends" | grep -oE 'libboost-iostreams-dev|libc6|libstdc\+\+6' | sort | xargs
        dpkg-checkbuilddeps -I -d "$depends" /dev/null
        mkdir -p root/var/lib/dpkg
        quietly dpkg --root="$PWD/root" --log=/dev/null --force-not-root,depends -i deb/aifv_*.deb
        root/usr/bin/aifv <log | aifv -d | cmp - log; consume -DCMAKE_PREFIX_PATH="$PWD/root/usr"
        consume_from_c "$PWD/root/usr"
        lintian --allow-root --fail-on none deb/aifv_*.deb 2>/dev/null | cut -d' ' -f3 | sort -u | xargs)sh") ==
               "libboost-iostreams-dev libc6 libstdc++6\n" + started + "no-copyright-file\n");
}

BOOST_AUTO_TEST_SUITE_END()

BOOST_FIXTURE_TEST_SUITE(rebuilds, shell)

BOOST_AUTO_TEST_CASE(a_shared_build_exports_only_the_api_under_true_sonames) {
    BOOST_TEST(
        run(prelude +
            R"sh(quietly cmake -S "$SOURCE" -B shared -G Ninja -DBUILD_SHARED_LIBS=ON -DBUILD_TESTING=OFF -DCMAKE_BUILD_TYPE=None
        quietly cmake --build shared; test ! -e shared/tests; quietly cmake --install shared --prefix prefix; rm -r shared
        prefix/bin/aifv <log | cmp - <(aifv <log)
        consume -DCMAKE_PREFIX_PATH="$PWD/prefix"; consume_by_pkg_config "$PWD/prefix"; consume_from_c "$PWD/prefix"
        for program in hello with_c c/with_c; do readelf -d $program | grep -o 'libaifv[^]]*' | xargs; done
        exports() { nm -DC --defined-only $(find prefix -name "$1") | grep '^[0-9a-f]* . ' | cut -d' ' -f3-; }
        diff <(exports libaifv_c.so) <(grep -oP '^AIFV_API .*?\Kaifv_\w+(?=\()' prefix/include/aifv/aifv.h | sort)
        exports 'libaifv_*.so' | grep -v ^aifv_ |
            sed -E 's/^(.* (for|to) )?aifv::((detail::)?[a-z_]+).*/\3/' | sort -u | xargs)sh") ==
        started + started +
            "libaifv_filters.so.2.0\nlibaifv_c.so.1\nlibaifv_c.so.1\n"
            "archive build_code compress compress_bound decoder decompress detail::excerpt_reader "
            "detail::filter detail::fork_guard detail::line_filter detail::link_to_chain "
            "detail::locate detail::locate_last_lines detail::restart_at detail::validate "
            "encoder error log_file plan_mend range_source rotating_log\n");
}

// FetchContent ends in add_subdirectory, so one build serves both.
BOOST_AUTO_TEST_CASE(it_works_through_fetch_content_and_as_a_subdirectory) {
    BOOST_TEST(run(prelude + copy_sources + R"sh(consume -DREPOSITORY="file://$PWD/repository"
        quietly cmake -S consumer -B other -DSUBDIRECTORY="$SOURCE")sh") == started);
}

BOOST_AUTO_TEST_CASE(pip_installs_from_the_folder_a_wheel_and_a_git_url) {
    BOOST_TEST(run(prelude + copy_sources + R"sh(export CMAKE_BUILD_TYPE=None CMAKE_GENERATOR=Ninja
        /usr/bin/python3 -m venv --system-site-packages --without-pip venv
        pip() { quietly venv/bin/python -m pip "$@" --no-build-isolation --no-index; }
        try() {
            pip install "$1"
            venv/bin/python -c 'import aifv.dask, os; os.write(1, aifv.compress(b"works\n"))' | aifv -d
            test -e venv/lib/*/site-packages/aifv/py.typed; quietly venv/bin/python -m pip uninstall -y aifv
        }
        try "git+file://$PWD/repository#subdirectory=plugin/python"
        try repository/plugin/python
        pip wheel repository/plugin/python; rm -rf repository; try aifv-*.whl)sh") ==
               "works\nworks\nworks\n");
}

BOOST_AUTO_TEST_SUITE_END()

} // namespace
} // namespace aifv::test
