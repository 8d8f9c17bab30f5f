#pragma once

// Devices with the habits that filters must cope with.

#include <aifv/filters.hpp>

#include "unit/fixtures.hpp"

#include <boost/iostreams/concepts.hpp>
#include <boost/iostreams/filtering_stream.hpp>

namespace aifv::test {

namespace io = boost::iostreams;

struct sink_state {
    std::string taken;
    /// How much of a write to take. It may throw.
    std::function<std::streamsize(std::streamsize)> takes = [](std::streamsize size) {
        return size;
    };
    bool flush_fails = false;
    int flushes = 0;
};

struct scripted_sink {
    using char_type = char;
    struct category : io::sink_tag, io::flushable_tag {};

    std::streamsize write(const char* data, std::streamsize size) const {
        const std::streamsize count = state->takes(size);
        state->taken.append(data, static_cast<std::size_t>(count));
        return count;
    }
    [[nodiscard]] bool flush() const {
        ++state->flushes;
        return state->flush_fails ? throw std::runtime_error("flush failed") : true;
    }

    sink_state* state;
};

struct source_state {
    std::string waiting;
    bool ended = true; ///< Otherwise it would block once `waiting` is gone.
    std::size_t position = 0;
};

struct scripted_source : io::source {
    explicit scripted_source(source_state& script) : state(&script) {}

    std::streamsize read(char* data, std::streamsize size) const {
        const std::size_t count =
            state->waiting.copy(data, static_cast<std::size_t>(size), state->position);
        state->position += count;
        return count == 0 && state->ended ? -1 : static_cast<std::streamsize>(count);
    }

    source_state* state;
};

/// Up to the end, a pause or an error.
inline std::string read_available(std::istream& in) {
    std::string data;
    for (char next = 0; in.get(next);)
        data += next;
    return data;
}

template <class Filters>
std::string written_through(const Filters& filters, std::string_view data) {
    sink_state sink;
    io::filtering_ostream out;
    out.push(filters);
    out.push(scripted_sink{&sink});
    out << data;
    out.reset();
    return sink.taken;
}

template <class Filters>
std::string read_through(const Filters& filters, const std::string& data) {
    source_state source{data};
    io::filtering_istream in;
    in.push(filters);
    in.push(scripted_source(source));
    return {std::istreambuf_iterator<char>(in), {}};
}

inline void expect_all_directions(const std::string& data, const params& settings) {
    const std::string packed = written_through(compressor(settings), data);
    BOOST_CHECK(packed == pack(data, settings));
    BOOST_CHECK(read_through(compressor(settings), data) == packed);
    BOOST_CHECK(written_through(decompressor(settings), packed) == data);
    BOOST_CHECK(read_through(decompressor(settings), packed) == data);
}

} // namespace aifv::test
