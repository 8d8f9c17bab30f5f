#pragma once

#include <aifv/codec.hpp>
#include <aifv/detail/link.hpp>

#include <boost/iostreams/categories.hpp>
#include <boost/iostreams/positioning.hpp>

#include <exception>
#include <memory>

namespace aifv::detail {

class filter_stream;

/// What a filter does: it compresses, unless it has a way to make a decoder.
struct filter_job {
    decoder (*make_decoder)(const params&) = nullptr;

    static filter_job compress() { return {}; }
    static filter_job decompress() {
        return {[](const params& settings) { return decoder(settings); }};
    }
};

/// What the filters share. Their public members are the API; this name is not.
class AIFV_API filter {
public:
    using char_type = char;
    struct category : boost::iostreams::dual_use,
                      boost::iostreams::filter_tag,
                      boost::iostreams::multichar_tag,
                      boost::iostreams::closable_tag,
                      boost::iostreams::flushable_tag,
                      boost::iostreams::optimally_buffered_tag,
                      boost::iostreams::detail::random_access {};

    /// A copy that is made in mid-stream goes on with that stream if it is handed the same device.
    /// With another device, or in another chain, it has a stream of its own.
    filter(const filter& other) noexcept;
    filter& operator=(const filter& other) noexcept;
    /// A move takes the stream along, and leaves a filter that is ready for another.
    filter(filter&& other) noexcept;
    filter& operator=(filter&& other) noexcept;
    ~filter();

    [[nodiscard]] static std::streamsize optimal_buffer_size() { return std::streamsize{32} << 10; }

    /// Returns as soon as there is output. Returns 0 if the source would block, and -1 at the end.
    template <class Source>
    std::streamsize read(Source& source, char* data, std::streamsize size) {
        return read_from(link_to_source(source), data, size);
    }

    /// Takes everything or throws, except that params::single_stream leaves what follows a stream.
    /// After a failure every call throws, up to and including close().
    template <class Sink>
    std::streamsize write(Sink& sink, const char* data, std::streamsize size) {
        return write_to(link_to_sink(sink), data, size);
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
            close_input(link_to(device));
        else if constexpr (is_sink<Device>)
            close_output(link_to_sink(device));
    }

    /// Tells the position, or moves a reader forward. Any other move is a failure;
    /// aifv::range_source seeks both ways.
    template <class Device>
    std::streampos seek(Device& device, boost::iostreams::stream_offset offset,
                        std::ios_base::seekdir from,
                        std::ios_base::openmode direction = std::ios_base::in) {
        const bool reads = (direction & std::ios_base::in) != 0 &&
                           std::is_convertible_v<typename boost::iostreams::mode_of<Device>::type,
                                                 boost::iostreams::input>;
        return boost::iostreams::offset_to_position(seek_on(link_to(device), offset, from, reads));
    }

    /// Why the last stream failed, or null. Streams turn exceptions into badbit; this keeps them.
    [[nodiscard]] std::exception_ptr failure() const;

protected:
    filter(filter_job job, const params& settings);

private:
    friend struct filter_access;
    struct shared_stream;
    class stream_call;

    std::streamsize read_from(source_link source, char* data, std::streamsize size);
    std::streamsize write_to(sink_link sink, const char* data, std::streamsize size);
    void flush_to(sink_link sink);
    void close_input(device_link source);
    void close_output(sink_link sink);
    boost::iostreams::stream_offset seek_on(device_link device,
                                            boost::iostreams::stream_offset offset,
                                            std::ios_base::seekdir from, bool reads);
    std::shared_ptr<shared_stream> make_stream();
    void tie_to_device();
    bool lend_to(const std::shared_ptr<const void>& chain);

    filter_job job_;
    std::shared_ptr<const params> settings_;
    std::shared_ptr<shared_stream> shared_; ///< Null until it is needed.
    std::uint64_t joined_ = 0;              ///< The number of the stream that this has worked on.
    bool is_tied_ = false;
    std::exception_ptr
        failure_to_start_; ///< No stream could be made to keep it. Lasts until close.
};

/// What Boost's adapters, as adapters.hpp and chain_buffer.hpp mend them, need to tell a filter.
struct filter_access {
    /// It will always be copied together with its device, so even idle copies share its stream.
    static void tie_to_device(filter& any) { any.tie_to_device(); }
    /// For chains that hold it by reference. Returns false if another has it at work.
    static bool lend_to(filter& any, const std::shared_ptr<const void>& chain) {
        return any.lend_to(chain);
    }
};

/// One of ours, or a class that is derived from one and offers the same calls.
template <class Type>
concept our_filter = std::is_convertible_v<Type*, filter*> &&
    std::is_same_v<typename Type::category, filter::category>;

} // namespace aifv::detail
