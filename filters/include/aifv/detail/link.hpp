#pragma once

// Not part of the API: the next link of a chain, whatever its type, for the compiled filters.

#include <aifv/export.hpp>

#include <boost/iostreams/detail/adapter/non_blocking_adapter.hpp>
#include <boost/iostreams/detail/streambuf/linked_streambuf.hpp>
#include <boost/iostreams/operations.hpp>

#include <algorithm>
#include <istream>
#include <type_traits>

namespace boost::iostreams::detail {
template <typename Filter, typename Device, typename Mode>
class composite_device;
}

namespace aifv::detail {

struct source_link {
    void* device;
    /// As boost::iostreams::read, but returns as soon as there is anything.
    std::streamsize (*read)(void* device, char* data, std::streamsize size);
};

struct sink_link {
    void* device;
    std::streamsize (*write)(void* device, const char* data, std::streamsize size);
    bool (*flush)(void* device);
};

using chain_link = boost::iostreams::detail::linked_streambuf<char>;

/// Knows the faults of the buffer in front of a chain's next link.
AIFV_API sink_link link_to_chain(chain_link& next);

template <class Device>
inline constexpr bool is_sink =
    std::is_convertible_v<typename boost::iostreams::mode_of<Device>::type,
                          boost::iostreams::output>;

/// A composite's flush() is false whenever the filter inside cannot flush, which is no failure.
template <class Filter, class Device, class Mode>
constexpr bool
is_composite(const boost::iostreams::detail::composite_device<Filter, Device, Mode>* /*unused*/) {
    return true;
}
constexpr bool is_composite(const void* /*unused*/) {
    return false;
}

template <class Source>
std::streamsize read_some(Source& source, char* data, std::streamsize size) {
    if constexpr (std::is_base_of_v<std::istream, Source>) {
        return read_some(*source.rdbuf(), data, size);
    } else if constexpr (std::is_base_of_v<std::streambuf, Source>) {
        const std::streamsize first = boost::iostreams::read(source, data, 1);
        if (first <= 0)
            return first;
        return 1 +
               source.sgetn(data + 1, std::clamp<std::streamsize>(source.in_avail(), 0, size - 1));
    } else {
        return boost::iostreams::read(source, data, size);
    }
}

template <class Source>
source_link link_to_source(Source& source) {
    return {&source, [](void* device, char* data, std::streamsize size) {
                return read_some(*static_cast<Source*>(device), data, size);
            }};
}

template <class Sink>
sink_link link_to_sink(Sink& sink) {
    if constexpr (std::is_base_of_v<chain_link, Sink>)
        return link_to_chain(sink);
    else
        return {&sink,
                [](void* device, const char* data, std::streamsize size) {
                    return boost::iostreams::write(*static_cast<Sink*>(device), data, size);
                },
                [](void* device) {
                    return boost::iostreams::flush(*static_cast<Sink*>(device)) ||
                           is_composite(static_cast<Sink*>(device));
                }};
}

/// The adapter that close() is handed spins on a sink that takes nothing, and cannot flush.
template <class Sink>
sink_link link_to_sink(boost::iostreams::non_blocking_adapter<Sink>& adapter) {
    return link_to_sink(adapter.device_);
}

} // namespace aifv::detail
