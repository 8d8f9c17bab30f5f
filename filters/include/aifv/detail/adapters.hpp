#pragma once

// Not part of the API. Some of Boost's adapters drop a flush, or the end of a stream, whichever
// filter they hold. These specialisations take their place where they hold one of ours.

#include <aifv/detail/filter.hpp>

#include <boost/iostreams/combine.hpp>
#include <boost/iostreams/compose.hpp>
#include <boost/iostreams/invert.hpp>
#include <boost/iostreams/restrict.hpp>

namespace aifv::detail {

template <class Type>
inline constexpr bool holds_our_filter = our_filter<Type>;
template <class Type>
inline constexpr bool holds_our_filter<boost::reference_wrapper<Type>> = holds_our_filter<Type>;
template <class Type>
inline constexpr bool holds_our_filter<boost::iostreams::restriction<Type>> =
    holds_our_filter<Type>;
template <class First, class Second>
inline constexpr bool holds_our_filter<boost::iostreams::composite<First, Second>> =
    holds_our_filter<First> || holds_our_filter<Second>;

/// Whether a class keeps our read() and write(), so that either can do the work of the other.
template <class Type>
concept same_both_ways =
    our_filter<Type> && std::is_same_v<decltype(&Type::template read<std::streambuf>),
                                       decltype(&filter::read<std::streambuf>)> &&
    std::is_same_v<decltype(&Type::template write<std::streambuf>),
                   decltype(&filter::write<std::streambuf>)>;

/// Tells our filters in `any` that they have been composed with a device.
template <class Filter>
void note_device(Filter& any) {
    if constexpr (our_filter<Filter>) {
        filter_access::tie_to_device(any);
    } else if constexpr (!holds_our_filter<Filter>) {
        return;
    } else if constexpr (requires { any.second(); }) {
        note_device(any.first());
        note_device(any.second());
    } else if constexpr (requires { any.component(); }) {
        note_device(any.component());
    }
}

/// As boost::iostreams::close, but a filter for one direction is closed in both, as combine does.
template <class Part, class... Device>
void close_part(Part& part, std::ios_base::openmode direction, Device&... device) {
    if constexpr (std::is_convertible_v<typename boost::iostreams::category_of<Part>::type,
                                        boost::iostreams::dual_use>)
        boost::iostreams::close(part, device..., direction);
    else
        boost::iostreams::detail::close_all(part, device...);
}

} // namespace aifv::detail

namespace boost::iostreams {

/// Boost's is right. Ours only need to learn that they will be copied together with their device.
template <class Filter, class Device>
requires aifv::detail::holds_our_filter<Filter> &&
    is_device<Device>::value struct composite<Filter, Device>
    : detail::composite_device<Filter, Device> {
    using param_type = typename detail::param_type<Device>::type;
    using base = detail::composite_device<Filter, Device>;

    composite(const Filter& filter, param_type device) : base(filter, device) {
        aifv::detail::note_device(this->first());
    }
};

/// Boost's does not compile in a chain if both filters work both ways. It also flushes a copy of
/// the second filter, and only if the first one can flush.
template <class Filter, class Next>
requires aifv::detail::holds_our_filter<composite<Filter, Next>> &&
    is_filter<Next>::value struct composite<Filter, Next> : detail::composite_filter<Filter, Next> {
    using param_type = typename detail::param_type<Next>::type;
    using base = detail::composite_filter<Filter, Next>;
    using typename base::char_type;

    composite(const Filter& filter, param_type next) : base(filter, next) {}

    template <class Source>
    std::streamsize read(Source& source, char_type* data, std::streamsize size) {
        auto rest = after_first<input>(source);
        return iostreams::read(this->first(), rest, data, size);
    }
    template <class Sink>
    std::streamsize write(Sink& sink, const char_type* data, std::streamsize size) {
        auto rest = after_first<output>(sink);
        return iostreams::write(this->first(), rest, data, size);
    }
    template <class Device>
    bool flush(Device& device) {
        auto rest = after_first<direction_for<Device>>(device);
        const bool first_is_flushed = iostreams::flush(this->first(), rest);
        return iostreams::flush(this->second(), device) && first_is_flushed;
    }
    template <class Device>
    void close(Device& device) {
        close(device, writes ? std::ios_base::out : std::ios_base::in);
    }
    template <class Device>
    void close(Device& device, std::ios_base::openmode direction) {
        auto rest = after_first<direction_for<Device>>(device);
        const auto close_first = detail::call_close(this->first(), rest, direction);
        const auto close_second = detail::call_close(this->second(), device, direction);
        if (direction == std::ios_base::in)
            detail::execute_all(close_second, close_first);
        else
            detail::execute_all(close_first, close_second);
    }

private:
    static constexpr bool writes = std::is_convertible_v<typename base::category, output>;
    template <class Device>
    using direction_for =
        std::conditional_t<writes && aifv::detail::is_sink<Device>, output, input>;

    template <class Mode, class Device>
    auto after_first(Device& device) {
        return detail::composite_device<reference_wrapper<Next>, reference_wrapper<Device>, Mode>(
            reference_wrapper<Next>(this->second()), reference_wrapper<Device>(device));
    }
};

/// Boost's cannot flush. The calls that take a `device` are for filters, and those without for
/// devices.
template <class In, class Out>
requires aifv::detail::holds_our_filter<Out>
struct combination<In, Out> {
    using in_type = typename detail::wrapped_type<In>::type;
    using out_type = Out;
    using char_type = typename char_type_of<Out>::type;
    struct device_category : bidirectional, device_tag {};
    struct category : std::conditional_t<is_device<Out>::value, device_category,
                                         multichar_bidirectional_filter_tag>,
                      closable_tag,
                      flushable_tag,
                      localizable_tag,
                      optimally_buffered_tag {};

    combination(const in_type& in, const out_type& out) : in_(in), out_(out) {}

    std::streamsize read(char_type* data, std::streamsize size) {
        return iostreams::read(in_, data, size);
    }
    template <class Device>
    std::streamsize read(Device& device, char_type* data, std::streamsize size) {
        return iostreams::read(in_, device, data, size);
    }
    std::streamsize write(const char_type* data, std::streamsize size) {
        return iostreams::write(out_, data, size);
    }
    template <class Device>
    std::streamsize write(Device& device, const char_type* data, std::streamsize size) {
        return iostreams::write(out_, device, data, size);
    }
    template <class... Device>
    bool flush(Device&... device) {
        return iostreams::flush(out_, device...);
    }
    void close(std::ios_base::openmode direction) { close_side(direction); }
    template <class Device>
    void close(Device& device, std::ios_base::openmode direction) {
        close_side(direction, device);
    }
    void imbue(const std::locale& locale) {
        iostreams::imbue(in_, locale);
        iostreams::imbue(out_, locale);
    }
    [[nodiscard]] std::streamsize optimal_buffer_size() const {
        return iostreams::optimal_buffer_size(out_);
    }

private:
    template <class... Device>
    void close_side(std::ios_base::openmode direction, Device&... device) {
        if (direction == std::ios_base::in)
            aifv::detail::close_part(in_, direction, device...);
        else
            aifv::detail::close_part(out_, direction, device...);
    }

    in_type in_;
    out_type out_;
};

/// Boost's never tells its filter that the input has ended. Ours work both ways as they are.
template <aifv::detail::same_both_ways Filter>
requires(!std::is_final_v<Filter>) class inverse<Filter> : public Filter {
public:
    using mode = output;
    explicit inverse(const Filter& filter, std::streamsize /*buffer size*/ = 0) : Filter(filter) {}
};

/// Boost's cannot flush.
template <class Filter>
requires aifv::detail::holds_our_filter<Filter> &&
    is_filter<Filter>::value struct restriction<Filter> : detail::restricted_filter<Filter> {
    using param_type = typename detail::param_type<Filter>::type;
    using base_type = detail::restricted_filter<Filter>;
    struct category : base_type::category, flushable_tag {};

    restriction(param_type filter, stream_offset offset, stream_offset size = -1)
        : base_type(filter, offset, size) {}

    template <class Device>
    bool flush(Device& device) {
        return iostreams::flush(this->component(), device);
    }
};

} // namespace boost::iostreams
