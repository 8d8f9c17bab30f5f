#include <aifv/any_decompressor.hpp>

#include "foreign/any_format.hpp"
#include "support/foreign_files.hpp"
#include "support/searches.hpp"
#include "unit/devices.hpp"

namespace aifv::test {
namespace {

outcome decode_any(std::string_view input, std::size_t step, const params& settings = {}) {
    decoder coder = detail::any_format_decoder(settings);
    outcome result;
    try {
        for (std::size_t at = 0; at < input.size(); at += step)
            feed(coder, input.substr(at, step), at % 3 == 0 ? then::flush : then::more,
                 result.data);
        feed(coder, {}, then::finish, result.data);
    } catch (const error& failure) {
        result.failure = failure;
    }
    return result;
}

BOOST_AUTO_TEST_SUITE(foreign_formats_read)

BOOST_AUTO_TEST_CASE(one_filter_reads_every_format_in_both_directions) {
    const std::string log = sample_log(9000);
    const any_decompressor filter;
    for (const std::string& input : {log, pack(log), as_gzip(log), as_zstd(log), as_xz(log)}) {
        BOOST_CHECK(read_through(filter, input) == log);
        BOOST_CHECK(written_through(filter, input) == log);
        const std::vector<std::string> texts{log.substr(log.size() / 2, 20)};
        BOOST_CHECK(read_through(any_decompressor({.match = texts}), input) == grep(log, texts));
    }
    for (const std::string plain : {"", "\n", "(", "BZ", "PK\n", "\x1F"})
        BOOST_TEST(read_through(filter, plain) == plain);
    BOOST_CHECK_THROW(any_decompressor({.single_stream = true}), std::invalid_argument);
}

BOOST_AUTO_TEST_CASE(members_may_be_joined_and_split_anywhere) {
    const std::string log = sample_log(60);
    for (const foreign_format& format : foreign_formats) {
        const std::string members = format.pack(log) + format.pack("") + format.pack("last");
        for (const std::size_t step : {1, 7, 100'000}) {
            const outcome found = decode_any(members, step);
            BOOST_TEST((!found.failure && found.data == log + "last"), format.name << ' ' << step);
        }
    }
    const std::string skippable("\x53\x2A\x4D\x18\x02\0\0\0ab", 10);
    BOOST_TEST(decode_any(skippable + as_zstd(log) + skippable, 1).data == log);
    for (const std::string& packed : {as_gzip(log), as_xz(log)})
        BOOST_TEST(!decode_any(packed + std::string(512, 0), 100).failure);
}

BOOST_AUTO_TEST_CASE(every_cut_and_every_wrong_byte_is_an_error_that_names_the_format) {
    const std::string log = sample_log(12);
    for (const foreign_format& format : foreign_formats) {
        const std::string packed = format.pack(log);
        for (std::size_t at = 6; at < packed.size(); ++at) {
            const outcome cut = decode_any(packed.substr(0, at), 50);
            BOOST_REQUIRE((cut.failed_as(error_kind::truncated) && log.starts_with(cut.data)));
            BOOST_REQUIRE(mentions(cut.message(), format.name));
            std::string damaged = packed;
            damaged[at] ^= 4;
            const outcome found = decode_any(damaged, 50);
            BOOST_REQUIRE(found.failure || found.data == log);
        }
        const outcome followed = decode_any(packed + "and then some plain text", 50);
        BOOST_TEST((followed.failed_as(error_kind::corrupt) && followed.data == log), format.name);
    }
}

BOOST_AUTO_TEST_CASE(the_output_and_the_window_have_limits) {
    const std::string zeros(3'000'000, '0');
    for (const std::string& input : {zeros, as_gzip(zeros), as_zstd(zeros), as_xz(zeros)}) {
        BOOST_TEST(!decode_any(input, 1000, {.max_output = zeros.size()}).failure);
        const outcome found = decode_any(input, 1000, {.max_output = 999});
        BOOST_TEST((found.failed_as(error_kind::over_limit) && found.data.size() == 999U));
    }
    // A frame with one empty block, and a window of 2^27 or 2^28 bytes.
    const auto frame = [](char window) {
        return std::string("\x28\xB5\x2F\xFD\0", 5) + window + std::string("\1\0\0", 3);
    };
    BOOST_TEST(!decode_any(frame('\x88'), 9).failure);
    BOOST_TEST(mentions(decode_any(frame('\x90'), 9).message(), "window of more than 128 MiB"));
}

BOOST_AUTO_TEST_CASE(what_cannot_be_read_is_named_and_never_passed_on) {
    for (const auto& [start, name] :
         {std::pair{"BZh91AY&SY", "bzip2"}, {"\x04\x22\x4D\x18", "lz4"}, {"PK\3\4", "zip"}}) {
        const outcome found = decode_any(start + random_bytes(99), 1);
        BOOST_TEST((found.failed_as(error_kind::not_aifv) && mentions(found.message(), name) &&
                    found.data.empty()));
    }
    for (std::size_t bit = 0; bit < 32; ++bit) {
        std::string damaged = pack("a line\n");
        damaged[bit / 8] = static_cast<char>(damaged[bit / 8] ^ 1 << bit % 8);
        BOOST_TEST(decode_any(damaged, 1).failed_as(error_kind::not_aifv));
    }
    BOOST_TEST(decode_any(std::string(20, 0) + pack(sample_log(50)).substr(20), 7)
                   .failed_as(error_kind::corrupt));
    BOOST_TEST(try_unpack(as_gzip("a line\n")).failed_as(error_kind::not_aifv));
}

BOOST_AUTO_TEST_CASE(a_plain_line_does_not_wait_for_more) {
    for (const std::string line : {"\n", "a\n", "(\n", "ok"}) {
        source_state source{line, false};
        scripted_source device(source);
        std::string got(9, 0);
        any_decompressor filter;
        got.resize(static_cast<std::size_t>(filter.read(device, got.data(), 9)));
        BOOST_TEST(got == line);
    }
}

BOOST_AUTO_TEST_SUITE_END()

} // namespace
} // namespace aifv::test
