#pragma once

#include <aifv/codec.hpp>
#include <aifv/detail/link.hpp>

#include <boost/iostreams/categories.hpp>
#include <boost/iostreams/pipeline.hpp>
#include <boost/iostreams/positioning.hpp>

#include <exception>
#include <memory>

namespace aifv {
namespace detail {

struct filter_category : boost::iostreams::dual_use,
                         boost::iostreams::filter_tag,
                         boost::iostreams::multichar_tag,
                         boost::iostreams::closable_tag,
                         boost::iostreams::flushable_tag,
                         boost::iostreams::optimally_buffered_tag {};

/// What the filters share. Their members are the API; this name is not.
class AIFV_API filter {
public:
    using char_type = char;
    struct category : filter_category, boost::iostreams::detail::random_access {};

    /// A copy has the same parameters and no history, so chains never share a stream.
    filter(const filter& other);
    filter& operator=(const filter& other);
    ~filter();

    [[nodiscard]] static std::streamsize optimal_buffer_size() { return std::streamsize{32} << 10; }

    /// Returns as soon as there is output. Returns 0 if the source would block, and -1 at the end.
    template <class Source>
    std::streamsize read(Source& source, char* data, std::streamsize size) {
        return read_from(link_to_source(source), data, size);
    }

    /// Takes everything or throws. After a failure every call throws, up to and including close().
    template <class Sink>
    std::streamsize write(Sink& sink, const char* data, std::streamsize size) {
        write_to(link_to_sink(sink), data, size);
        return size;
    }

    /// Passes on all that was written, and flushes the sink. Throws if that fails.
    template <class Device>
    bool flush(Device& device) {
        if constexpr (is_sink<Device>)
            flush_to(link_to_sink(device));
        return true;
    }

    /// Ends the stream. Even if it throws, the filter is ready for another.
    template <class Device>
    void close(Device& device, std::ios_base::openmode direction) {
        if (direction == std::ios_base::in)
            close_input();
        else if constexpr (is_sink<Device>)
            close_output(link_to_sink(device));
    }

    /// Serves tellg and tellp. Any move is a failure; aifv::range_source reads from an offset.
    template <class Device>
    std::streampos seek(Device& /*unused*/, boost::iostreams::stream_offset offset,
                        std::ios_base::seekdir from, std::ios_base::openmode /*unused*/ = {}) {
        return boost::iostreams::offset_to_position(
            tell(offset == 0 && from == std::ios_base::cur));
    }

    /// Why the last stream failed, or null. Streams turn exceptions into badbit; this keeps them.
    [[nodiscard]] std::exception_ptr failure() const;

protected:
    enum class job : std::uint8_t { compress, decompress };
    filter(job task, const params& settings);

private:
    std::streamsize read_from(source_link source, char* data, std::streamsize size);
    void write_to(sink_link sink, const char* data, std::streamsize size);
    void flush_to(sink_link sink);
    void close_input();
    void close_output(sink_link sink);
    boost::iostreams::stream_offset tell(bool stays);

    struct state;
    std::unique_ptr<state> state_;
};

} // namespace detail

/// Compresses, as an output filter or an input filter.
class compressor : public detail::filter {
public:
    compressor() : compressor(params{}) {}
    explicit compressor(const params& settings) : filter(job::compress, settings) {}
    explicit compressor(int level) : compressor(params{.level = level}) {}
};
BOOST_IOSTREAMS_PIPABLE(compressor, 0)

/// Decompresses, as an input filter or an output filter.
class decompressor : public detail::filter {
public:
    decompressor() : decompressor(params{}) {}
    explicit decompressor(const params& settings) : filter(job::decompress, settings) {}
};
BOOST_IOSTREAMS_PIPABLE(decompressor, 0)

/// A decompressor that passes on only the lines that hold one of `texts`. See params::match.
class searcher : public detail::filter {
public:
    /// Throws std::invalid_argument if there is no text.
    explicit searcher(std::vector<std::string> texts, params settings = {})
        : filter(job::decompress, matching(std::move(texts), std::move(settings))) {}

private:
    static params matching(std::vector<std::string> texts, params settings) {
        if (texts.empty())
            throw std::invalid_argument("a searcher needs a text to look for");
        settings.match = std::move(texts);
        return settings;
    }
};
BOOST_IOSTREAMS_PIPABLE(searcher, 0)

} // namespace aifv

// Boost cannot compile a seek through boost::ref, so a filter pushed that way claims none.
template <>
struct boost::iostreams::category_of<boost::reference_wrapper<aifv::compressor>> {
    using type = aifv::detail::filter_category;
};
template <>
struct boost::iostreams::category_of<boost::reference_wrapper<aifv::decompressor>> {
    using type = aifv::detail::filter_category;
};
template <>
struct boost::iostreams::category_of<boost::reference_wrapper<aifv::searcher>> {
    using type = aifv::detail::filter_category;
};
