// However a filter is held, copied or moved, its stream stays whole and apart from others.

#include "unit/devices.hpp"

#include <boost/iostreams/copy.hpp>
#include <boost/iostreams/device/array.hpp>
#include <boost/iostreams/device/back_inserter.hpp>

namespace aifv::test {
namespace {

static_assert(std::is_nothrow_move_constructible_v<compressor> &&
              std::is_nothrow_move_assignable_v<compressor> &&
              std::is_nothrow_move_constructible_v<decompressor> &&
              std::is_nothrow_move_constructible_v<searcher>);

/// A sink whose bytes do not show which one it is.
struct opaque_sink : io::sink {
    explicit opaque_sink(std::string& text)
        : append([&text](std::string_view more) { text += more; }) {}
    std::streamsize write(const char* data, std::streamsize size) const {
        append({data, static_cast<std::size_t>(size)});
        return size;
    }
    std::function<void(std::string_view)> append;
};

template <class Filter, class Sink>
void put(Filter& filter, Sink sink, std::string_view text) {
    io::write(filter, sink, text.data(), std::ssize(text));
}

template <class Filter, class Sink>
void end(Filter& filter, Sink sink) {
    io::close(filter, sink, std::ios::out);
}

io::array_source source_of(std::string_view text) {
    return {text.data(), text.size()};
}

BOOST_AUTO_TEST_SUITE(holding_filters)

template <class Writer>
void expect_growing_vector_to_keep_streams() {
    std::vector<Writer> writers;
    for (std::size_t round = 0; round < 5; ++round) {
        writers.emplace_back();
        for (Writer& one : writers)
            put(one.filter, io::back_inserter(one.packed), "line\n");
    }
    writers.erase(writers.begin() + 1);
    std::string counts;
    for (Writer& one : writers) {
        end(one.filter, io::back_inserter(one.packed));
        counts += std::to_string(lines_of(unpack(one.packed)).size());
    }
    BOOST_TEST(counts == "5321");
}

BOOST_AUTO_TEST_CASE(a_vector_that_grows_keeps_each_stream_whether_it_moves_or_copies) {
    struct moved {
        compressor filter;
        std::string packed;
    };
    struct copied : moved {
        copied() = default;
        copied(const copied&) = default;
        copied& operator=(const copied&) = default;
    };
    expect_growing_vector_to_keep_streams<moved>();
    expect_growing_vector_to_keep_streams<copied>();
}

BOOST_AUTO_TEST_CASE(a_filter_that_was_moved_from_starts_another_stream) {
    std::array<std::string, 2> files;
    std::array<compressor, 2> filters{compressor(1), compressor(9)};
    put(filters[0], io::back_inserter(files[1]), "first");
    filters[1] = std::move(filters[0]);
    put(filters[0], io::back_inserter(files[0]), "second");
    for (const std::size_t index : {0U, 1U})
        end(filters.at(index), io::back_inserter(files.at(index)));
    BOOST_CHECK(files[0] == pack("second", {.level = 1}) &&
                files[1] == pack("first", {.level = 1}));
}

BOOST_AUTO_TEST_CASE(copies_of_a_composed_device_share_its_stream_from_the_start) {
    const auto try_with = [](auto make_sink) {
        std::string packed;
        auto sink = io::compose(compressor(), make_sink(packed));
        for (const char* const text : {"one", "two"}) {
            auto passed_by_value = sink;
            io::write(passed_by_value, text, 3);
        }
        io::copy(source_of("three"), sink);
        BOOST_CHECK(packed == pack("onetwothree"));
    };
    try_with([](std::string& packed) { return io::back_inserter(packed); });
    try_with([](std::string& packed) { return opaque_sink(packed); });
}

BOOST_AUTO_TEST_CASE(a_composed_source_keeps_its_place_when_it_is_copied) {
    const std::string log = sample_log(2000);
    const std::string packed = pack(log, {.block_size = 4096});
    auto source = io::compose(decompressor(), source_of(packed));
    std::string head(10, 0);
    io::read(source, head.data(), 10);
    io::copy(io::restrict(source, 90, 50'000), io::back_inserter(head));
    BOOST_CHECK(head == log.substr(0, 10) + log.substr(100, 50'000));
}

BOOST_AUTO_TEST_CASE(copies_of_a_composed_array_read_it_side_by_side) {
    const std::string log = sample_log(2000);
    const std::string packed = pack(log);
    const auto source = io::compose(decompressor(), source_of(packed));
    io::filtering_istream one(source);
    io::filtering_istream two(source);
    BOOST_TEST(one.get() == log[0]);
    BOOST_CHECK(read_available(two) == log && read_available(one) == log.substr(1));
}

BOOST_AUTO_TEST_CASE(a_copy_in_mid_stream_goes_on_only_with_the_same_device) {
    std::string own;
    std::string other;
    compressor filter;
    put(filter, io::back_inserter(own), "header");
    io::copy(source_of("apart"), io::compose(filter, io::back_inserter(other)));
    io::copy(source_of("body"), io::compose(filter, io::back_inserter(own)));
    BOOST_CHECK(own == pack("headerbody") && other == pack("apart"));
}

BOOST_AUTO_TEST_CASE(chains_keep_apart_while_the_object_is_at_work_in_one) {
    compressor filter;
    std::array<sink_state, 4> sinks;
    std::array<io::filtering_ostream, 4> chains;
    chains[0].push(boost::ref(filter));
    chains[0].push(scripted_sink{sinks.data()});
    chains[0] << 0 << std::flush;
    chains[1].push(filter);
    chains[1].push(scripted_sink{&sinks[1]});
    chains[1] << 1 << std::flush;
    chains[2].push(*chains[1].component<compressor>(0));
    chains[2].push(scripted_sink{&sinks[2]});
    chains[3].push(boost::ref(filter));
    chains[3].push(scripted_sink{&sinks[3]});
    for (int round = 0; round < 2; ++round)
        for (std::size_t index = 0; index < chains.size(); ++index)
            chains.at(index) << index << std::flush;
    BOOST_TEST(chains[3].component<boost::reference_wrapper<compressor>>(0)->get_pointer() ==
               &filter);
    std::string all;
    for (std::size_t index = 0; index < chains.size(); ++index) {
        chains.at(index).reset();
        all += unpack(sinks.at(index).taken) + ' ';
    }
    BOOST_TEST(all == "000 111 22 33 ");
}

BOOST_AUTO_TEST_CASE(a_stream_may_go_on_to_another_device_in_its_chain) {
    std::array<sink_state, 2> volumes;
    io::filtering_ostream out;
    out.set_auto_close(false);
    out.push(compressor());
    out.push(scripted_sink{volumes.data()});
    out << "one" << std::flush;
    out.pop();
    out.push(scripted_sink{&volumes[1]});
    out << "two";
    out.reset();
    BOOST_TEST(unpack(volumes[0].taken + volumes[1].taken) == "onetwo");
}

BOOST_AUTO_TEST_CASE(after_close_even_empty_input_gets_its_stream_or_its_error) {
    compressor filter;
    decompressor reverse;
    for (const std::string data : {"one", "", "", "two"}) {
        std::string packed;
        io::copy(source_of(data), io::compose(boost::ref(filter), io::back_inserter(packed)));
        BOOST_CHECK(packed == pack(data));
        std::string back;
        const auto sink = io::compose(boost::ref(reverse), io::back_inserter(back));
        if (data.empty())
            BOOST_CHECK_THROW(io::copy(source_of(""), sink), error);
        else
            io::copy(source_of(packed), sink);
        BOOST_TEST(back == data);
    }
    std::string packet;
    const auto reused = io::compose(compressor(), io::back_inserter(packet));
    for (const std::string data : {"a", "", "b"}) {
        io::copy(source_of(data), reused);
        BOOST_CHECK(std::exchange(packet, {}) == pack(data));
    }
    std::array<std::string, 2> files;
    std::array sinks{opaque_sink(files[0]), opaque_sink(files[1])};
    for (opaque_sink& sink : sinks)
        io::close(filter, sink, std::ios::out);
    BOOST_CHECK(files[0] == pack("") && files[1] == pack(""));
}

BOOST_AUTO_TEST_CASE(reading_does_not_drop_what_was_written) {
    std::string packed;
    compressor filter;
    put(filter, io::back_inserter(packed), "kept");
    source_state nothing;
    scripted_source source(nothing);
    char byte = 0;
    BOOST_CHECK_THROW(io::read(filter, source, &byte, 1), std::logic_error);
    end(filter, io::back_inserter(packed));
    BOOST_TEST(unpack(packed) == "kept");
}

BOOST_AUTO_TEST_SUITE_END()

} // namespace
} // namespace aifv::test
