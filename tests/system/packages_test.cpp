#include "system/shell.hpp"

namespace aifv::test {
namespace {

/// `quietly COMMAND` shows its output only on failure. `consume FLAGS` builds and runs the
/// consumer.
const std::string prelude = R"sh(set -e
    quietly() { "$@" >../quiet 2>&1 || { cat ../quiet; return 1; }; }
    cp -r "$SOURCE/tests/system/consumer" .; cp "$SOURCE"/examples/{hello,plugin_only}.cpp consumer
    consume() {
        quietly cmake -S consumer -B out -G Ninja "$@"; quietly cmake --build out
        quietly out/plugin_only; out/hello; aifv -dc app.log.aifv; rm app.log.aifv
    }
    consume_by_pkg_config() {
        export PKG_CONFIG_PATH=$(dirname "$(find "$1" -name aifv.pc)")
        g++ -std=c++20 consumer/plugin_only.cpp $(pkg-config --cflags --libs aifv-plugin) -o plugin_only
        g++ -std=c++20 consumer/hello.cpp $(pkg-config --cflags --libs aifv) -o hello
        export LD_LIBRARY_PATH=$(pkg-config --variable=libdir aifv)
        quietly ./plugin_only; ./hello; aifv -dc app.log.aifv
    }
)sh";
const std::string started = "service started\n";

BOOST_FIXTURE_TEST_SUITE(packages, shell)

BOOST_AUTO_TEST_CASE(an_installed_static_build_serves_cmake_and_pkg_config) {
    BOOST_TEST(run(prelude + R"sh(quietly cmake --install "$BUILD" --prefix first; mv first moved
        moved/bin/aifv <log | cmp - <(aifv <log); test -s moved/share/man/man1/aifv.1
        consume -DCMAKE_PREFIX_PATH="$PWD/moved"; consume_by_pkg_config "$PWD/moved")sh") ==
               started + started);
}

BOOST_AUTO_TEST_CASE(a_shared_build_exports_only_the_api) {
    BOOST_TEST(
        run(prelude +
            R"sh(quietly cmake -S "$SOURCE" -B shared -G Ninja -DBUILD_SHARED_LIBS=ON -DBUILD_TESTING=OFF -DCMAKE_BUILD_TYPE=None
        quietly cmake --build shared; test ! -e shared/tests; quietly cmake --install shared --prefix prefix; rm -r shared
        prefix/bin/aifv <log | cmp - <(aifv <log)
        consume -DCMAKE_PREFIX_PATH="$PWD/prefix"; consume_by_pkg_config "$PWD/prefix"
        nm -DC --defined-only $(find prefix -name 'libaifv_*.so') | grep '^[0-9a-f]* . ' | cut -d' ' -f3- |
            sed -E 's/^(.* (for|to) )?aifv::((detail::)?[a-z_]+).*/\3/' | sort -u | xargs)sh") ==
        started + started +
            "archive build_code compress compress_bound decoder decompress detail::filter "
            "detail::fork_guard detail::link_to_chain detail::validate "
            "encoder error log_file plan_mend range_source rotating_log\n");
}

BOOST_AUTO_TEST_CASE(it_works_as_a_subdirectory) {
    BOOST_TEST(run(prelude + R"sh(consume -DSUBDIRECTORY="$SOURCE")sh") == started);
}

BOOST_AUTO_TEST_CASE(it_works_through_fetch_content) {
    BOOST_TEST(run(prelude +
                   R"sh(mkdir repository; cp -r "$SOURCE"/{CMakeLists.txt,plugin,filters} repository
        git -C repository init -qb main; git -C repository add .
        git -C repository -c user.name=test -c user.email=test@example.invalid commit -qm copy
        consume -DREPOSITORY="file://$PWD/repository")sh") == started);
}

// The package is installed into a folder, so that the test needs no root and leaves no trace.
BOOST_AUTO_TEST_CASE(the_debian_package_works_once_installed) {
    BOOST_TEST(run(prelude + R"sh(quietly cpack --config "$BUILD/CPackConfig.cmake" -B deb
        depends=$(dpkg-deb -f deb/aifv_*.deb Depends)
        echo "$depends" | grep -oE 'libboost-iostreams-dev|libc6|libstdc\+\+6' | sort | xargs
        dpkg-checkbuilddeps -I -d "$depends" /dev/null
        mkdir -p root/var/lib/dpkg
        quietly dpkg --root="$PWD/root" --log=/dev/null --force-not-root,depends -i deb/aifv_*.deb
        root/usr/bin/aifv <log | aifv -d | cmp - log; consume -DCMAKE_PREFIX_PATH="$PWD/root/usr")sh") ==
               "libboost-iostreams-dev libc6 libstdc++6\n" + started);
}

BOOST_AUTO_TEST_SUITE_END()

} // namespace
} // namespace aifv::test
