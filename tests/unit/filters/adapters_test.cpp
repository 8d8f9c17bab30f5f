// Our filters inside Boost's adapters, and beside Boost's filters. The manual's table of pipelines
// rests on these.

#include "unit/devices.hpp"

#include <boost/iostreams/code_converter.hpp>
#include <boost/iostreams/device/back_inserter.hpp>
#include <boost/iostreams/device/null.hpp>
#include <boost/iostreams/filter/newline.hpp>
#include <boost/iostreams/stream.hpp>
#include <boost/iostreams/tee.hpp>

namespace aifv::test {
namespace {

enum class failure_shows : std::uint8_t { at_flush, at_close };

/// A filter of the user's own, which cannot flush.
struct passing_filter : io::multichar_output_filter {
    template <class Sink>
    std::streamsize write(Sink& sink, const char* data, std::streamsize size) {
        return io::write(sink, data, size);
    }
};

/// `build` completes a chain that compresses into a sink. It must keep the README's promises.
template <class Stream = io::filtering_ostream, class Build>
void expect_promises(const char* name, Build build, failure_shows shows = failure_shows::at_flush) {
    BOOST_TEST_INFO_SCOPE(name);
    const std::string log = sample_log(1000);
    {
        sink_state sink;
        Stream out;
        build(out, scripted_sink{&sink});
        BOOST_TEST((out << "line" << std::endl).good());
        BOOST_TEST(try_unpack(sink.taken).data == "line\n");
        out << log;
        out.reset();
        BOOST_CHECK(unpack(sink.taken) == "line\n" + log);
    }
    {
        sink_state sink;
        Stream out;
        build(out, scripted_sink{&sink});
        out.reset();
        BOOST_CHECK(sink.taken == pack(""));
    }
    for (const bool is_flushed : {false, true}) {
        sink_state sink;
        sink.takes = [](std::streamsize) -> std::streamsize {
            errno = ENOSPC;
            throw std::runtime_error("full");
        };
        Stream out;
        build(out, scripted_sink{&sink});
        out << "line\n";
        if (is_flushed)
            BOOST_TEST(out.flush().bad() == (shows == failure_shows::at_flush));
        BOOST_CHECK_EXCEPTION(out.reset(), error, of_kind(error_kind::sink_failed));
    }
}

template <class... Filters>
auto chain_of(Filters... filters) {
    return [=](auto& out, scripted_sink sink) {
        (out.push(filters), ...);
        out.push(sink);
    };
}

template <class Adapt>
auto device_of(Adapt adapt) {
    return [=](auto& out, scripted_sink sink) { out.push(adapt(sink)); };
}

auto composed(scripted_sink sink) {
    return io::compose(compressor(), sink);
}

BOOST_AUTO_TEST_SUITE(adapters)

BOOST_AUTO_TEST_CASE(filters_after_ours) {
    expect_promises("counter", chain_of(compressor(), io::counter()));
    expect_promises("two counters", chain_of(compressor(), io::counter(), io::counter()));
    expect_promises("tee", chain_of(compressor(), io::tee(io::null_sink())));
    expect_promises("the user's own", chain_of(compressor(), passing_filter()));
    expect_promises("ours", chain_of(compressor(), decompressor(), compressor()));
}

BOOST_AUTO_TEST_CASE(a_counter_or_tee_hides_no_failure_and_repeats_no_byte) {
    const std::string data = random_bytes(30'000);
    const auto try_with = [&](auto build, bool writes_short) {
        sink_state sink;
        sink.takes = [&sink, writes_short](std::streamsize size) {
            if (!writes_short)
                throw std::runtime_error("it sets no errno");
            return std::min<std::streamsize>(size, 1 + std::ssize(sink.taken) % 70);
        };
        io::filtering_ostream out;
        build(out, scripted_sink{&sink});
        BOOST_TEST((out << data.substr(0, writes_short ? data.size() : 10)).flush().good() ==
                   writes_short);
        BOOST_CHECK(!writes_short || try_unpack(sink.taken).data == data);
    };
    try_with(chain_of(compressor(), io::counter()), false);
    try_with(chain_of(compressor(), io::counter()), true);
    try_with(chain_of(compressor(), io::tee(io::null_sink())), false);
}

// Boost drops the failure of a flush two links on. Composed into one link, the two report it.
BOOST_AUTO_TEST_CASE(filters_before_ours) {
    expect_promises("counter", chain_of(io::counter(), compressor()), failure_shows::at_close);
    expect_promises("tee", chain_of(io::tee(io::null_sink()), compressor()),
                    failure_shows::at_close);
    expect_promises("newline", chain_of(io::newline_filter(io::newline::posix), compressor()),
                    failure_shows::at_close);
    expect_promises("counter, composed", chain_of(io::compose(io::counter(), compressor())));
    expect_promises("tee, composed", chain_of(io::compose(io::tee(io::null_sink()), compressor())));
}

BOOST_AUTO_TEST_CASE(compose) {
    expect_promises("with a device", device_of(composed));
    expect_promises("with a counter", chain_of(io::compose(compressor(), io::counter())));
    expect_promises("three of ours",
                    chain_of(io::compose(compressor(), io::compose(decompressor(), compressor()))));
    expect_promises("nested devices", device_of([](scripted_sink sink) {
                        return io::compose(io::counter(), composed(sink));
                    }));
    expect_promises("before a composed device", [](auto& out, scripted_sink sink) {
        out.push(compressor());
        out.push(io::compose(io::counter(), sink));
    });
}

BOOST_AUTO_TEST_CASE(invert_restrict_and_tee) {
    expect_promises("invert", chain_of(io::invert(compressor())));
    expect_promises("restrict", chain_of(io::restrict(compressor(), 0, 1 << 20)));
    expect_promises("tee", device_of([](scripted_sink sink) {
                        return io::tee(io::null_sink(), composed(sink));
                    }));
    expect_promises("a tee filter", [](auto& out, scripted_sink sink) {
        out.push(io::tee(composed(sink)));
        out.push(io::null_sink());
    });
    BOOST_TEST(written_through(io::invert(decompressor()), pack("all of it")) == "all of it");
    BOOST_CHECK_THROW(written_through(io::invert(decompressor()), ""), error);
}

BOOST_AUTO_TEST_CASE(combine) {
    using both_ways = io::filtering_stream<io::bidirectional>;
    source_state source{pack("reply\n")};
    const auto of_filters = [&](both_ways& stream, scripted_sink sink) {
        stream.push(io::combine(decompressor(), compressor()));
        stream.push(io::combine(scripted_source(source), sink));
    };
    const auto of_devices = [&](both_ways& stream, scripted_sink sink) {
        stream.push(
            io::combine(io::compose(decompressor(), scripted_source(source)), composed(sink)));
    };
    const auto converse = [&](auto build) {
        source.position = 0;
        sink_state sink;
        both_ways stream;
        build(stream, scripted_sink{&sink});
        std::string reply;
        stream << "request" << std::endl;
        BOOST_TEST(std::getline(stream, reply).good());
        stream.reset();
        BOOST_TEST(unpack(sink.taken) + reply == "request\nreply");
    };
    expect_promises<both_ways>("filters", of_filters);
    expect_promises<both_ways>("devices", of_devices);
    converse(of_filters);
    converse(of_devices);
}

// A code_converter cannot flush. One that serves a single message passes all of it on as it ends.
BOOST_AUTO_TEST_CASE(code_converter) {
    sink_state sink;
    io::stream<io::code_converter<decltype(composed({}))>> wide;
    wide.open(io::code_converter<decltype(composed({}))>(composed({&sink})));
    wide << L"line" << std::endl;
    BOOST_TEST(sink.taken.empty());
    wide.close();
    BOOST_TEST(unpack(sink.taken) == "line\n");

    source_state source{sink.taken};
    const auto narrow = io::compose(decompressor(), scripted_source(source));
    using converter = io::code_converter<std::remove_const_t<decltype(narrow)>>;
    io::stream<converter> in{converter(narrow)};
    std::wstring line;
    BOOST_CHECK(std::getline(in, line) && line == L"line");

    sink = {};
    io::filtering_ostream out(compressor() | scripted_sink{&sink});
    const auto say = [&](const wchar_t* message) {
        io::code_converter<std::ostream>(static_cast<std::ostream&>(out))
            .write(message, static_cast<std::streamsize>(std::wcslen(message)));
        return out.flush().good();
    };
    BOOST_TEST((say(L"one\n") && say(L"") && say(L"two\n")));
    BOOST_TEST(try_unpack(sink.taken).data == "one\ntwo\n");
    sink.flush_fails = true;
    BOOST_TEST(!say(L"three\n"));
}

BOOST_AUTO_TEST_CASE(readers_give_the_data_or_the_damage) {
    const std::string log = sample_log(1000);
    const auto try_with = [&](const auto& filters, const std::string& expected) {
        const std::string packed = pack(log);
        BOOST_CHECK(read_through(filters, packed) == expected);
        BOOST_CHECK_THROW(read_through(filters, packed.substr(0, 100)), error);
        BOOST_CHECK_THROW(read_through(filters, ""), error);
    };
    try_with(io::counter() | decompressor() | io::counter(), log);
    try_with(io::tee(io::null_sink()) | decompressor() | io::tee(io::null_sink()), log);
    try_with(io::compose(io::counter(), decompressor()), log);
    try_with(io::compose(decompressor(), io::counter()), log);
    try_with(io::compose(decompressor(), io::compose(compressor(), decompressor())), log);
    try_with(io::restrict(decompressor(), 100, 50'000), log.substr(100, 50'000));
}

struct derived_compressor : compressor {
    // Boost's default_compression, which only its compiled library defines.
    derived_compressor() : compressor(-1) {}
};
struct lone_compressor final : compressor {
    std::unique_ptr<int> keeps_it_from_being_copied;
};

BOOST_AUTO_TEST_CASE(a_derived_filter_works_as_its_base_does) {
    const auto check = [](const auto& filter, bool has_position) {
        sink_state sink;
        io::filtering_ostream out;
        out.push(filter);
        out.push(scripted_sink{&sink});
        out << "line\n";
        BOOST_TEST((!has_position || (out.tellp() == 5 && sink.taken.empty())));
        out.flush();
        BOOST_TEST(try_unpack(sink.taken).data == "line\n");
        out.reset();
        BOOST_CHECK(sink.taken == pack_pieces({"line\n"}));
    };
    check(derived_compressor(), true);
    check(io::restrict(derived_compressor(), 0, 1000), false);
    check(io::compose(io::counter(), derived_compressor()), false);
    lone_compressor lone;
    check(boost::ref(lone), true);
    BOOST_CHECK(read_through(io::invert(derived_compressor()), "line\n") == pack("line\n"));
}

struct masking_decompressor : decompressor {
    template <class Source>
    std::streamsize read(Source& source, char* data, std::streamsize size) {
        const std::streamsize got = decompressor::read(source, data, size);
        std::fill_n(data, got, '*');
        return got;
    }
};

BOOST_AUTO_TEST_CASE(inverting_does_not_pass_by_the_read_of_a_derived_filter) {
    sink_state sink;
    io::filtering_ostream out;
    out.push(io::invert(masking_decompressor()));
    out.push(scripted_sink{&sink});
    out << pack("secret");
    out.reset();
    BOOST_TEST(sink.taken == "******");
}

BOOST_AUTO_TEST_SUITE_END()

} // namespace
} // namespace aifv::test
