#pragma once

// Not part of the API. In a chain, each filter sits behind a buffer of Boost's. That buffer flushes
// before it tells a position, drops what it has read before a seek, and cannot seek through
// boost::ref at all. Our filters get the buffer below instead.

#include <aifv/detail/filter.hpp>

#include <boost/iostreams/stream_buffer.hpp>

namespace aifv::detail {

/// How a chain holds a filter that was pushed through boost::ref. If another chain has that filter
/// at work, this one turns to a copy, so that their streams stay apart.
template <class Filter>
class borrowed_filter : public boost::reference_wrapper<Filter> {
public:
    using char_type = char;
    using category = typename Filter::category;

    borrowed_filter(const boost::reference_wrapper<Filter>& lent) // NOLINT: Boost converts to it
        : boost::reference_wrapper<Filter>(lent) {}

    [[nodiscard]] std::streamsize optimal_buffer_size() const {
        return this->get().optimal_buffer_size();
    }
    template <class Source>
    std::streamsize read(Source& source, char* data, std::streamsize size) {
        return usable().read(source, data, size);
    }
    template <class Sink>
    std::streamsize write(Sink& sink, const char* data, std::streamsize size) {
        return usable().write(sink, data, size);
    }
    template <class Device>
    bool flush(Device& device) {
        return usable().flush(device);
    }
    template <class Device>
    void close(Device& device, std::ios_base::openmode direction) {
        usable().close(device, direction);
        copy_.reset();
    }
    template <class Device>
    std::streampos seek(Device& device, boost::iostreams::stream_offset offset,
                        std::ios_base::seekdir from,
                        std::ios_base::openmode direction = std::ios_base::in) {
        return usable().seek(device, offset, from, direction);
    }

private:
    Filter& usable() {
        if constexpr (std::is_copy_constructible_v<Filter>) // a derived class may not be
            if (!copy_ && !filter_access::lend_to(this->get(), chain_))
                copy_ = std::make_shared<Filter>(this->get());
        return copy_ ? *copy_ : this->get();
    }

    std::shared_ptr<const void> chain_ = std::make_shared<char>(); ///< Lives as long as the chain.
    std::shared_ptr<Filter> copy_;
};

/// `Pushed` is what the user has pushed, and `Held` how the chain holds it.
template <class Pushed, class Held, class Traits, class Allocator, class Mode>
class chain_buffer
    : public boost::iostreams::detail::indirect_streambuf<Held, Traits, Allocator, Mode> {
    using base = boost::iostreams::detail::indirect_streambuf<Held, Traits, Allocator, Mode>;
    using link = boost::iostreams::detail::linked_streambuf<char, Traits>;
    using offset = boost::iostreams::stream_offset;
    static constexpr bool reads = std::is_convertible_v<Mode, boost::iostreams::input>;
    static constexpr std::ios_base::openmode direction =
        reads ? std::ios_base::in : std::ios_base::out;

protected:
    typename base::pos_type seekoff(typename base::off_type distance, std::ios_base::seekdir from,
                                    std::ios_base::openmode /*unused*/) override {
        if (next_ == nullptr)
            throw std::ios_base::failure("the chain has no device");
        const offset here = position();
        const offset step = from == std::ios_base::beg ? distance - here : distance;
        if (from != std::ios_base::end && step == 0)
            return boost::iostreams::offset_to_position(here);
        if (from != std::ios_base::end && reads && (step > 0 || from == std::ios_base::cur))
            return base::seekoff(step, std::ios_base::cur, direction);
        try {
            return base::seekoff(0, std::ios_base::end, direction); // which the filter refuses
        } catch (const std::ios_base::failure&) {
            if (reads)
                throw;
            return typename base::pos_type(-1); // seekp would let the exception through
        }
    }
    typename base::pos_type seekpos(typename base::pos_type position,
                                    std::ios_base::openmode which) override {
        return seekoff(boost::iostreams::position_to_offset(position), std::ios_base::beg, which);
    }
    void set_next(link* next) override { base::set_next(next_ = next); }
    [[nodiscard]] const boost::core::typeinfo& component_type() const override {
        return BOOST_CORE_TYPEID(Pushed);
    }
    void* component_impl() override { return static_cast<Pushed*>(this->component()); }

private:
    /// The filter's own, corrected for what waits in this buffer.
    offset position() {
        return boost::iostreams::position_to_offset(
                   this->component()->seek(*next_, 0, std::ios_base::cur, direction)) +
               (this->pptr() - this->pbase()) - (this->egptr() - this->gptr());
    }

    link* next_ = nullptr;
};

} // namespace aifv::detail

namespace boost::iostreams::detail {

template <aifv::detail::our_filter Filter, class Traits, class Allocator, class Mode>
struct stream_buffer_traits<Filter, Traits, Allocator, Mode> {
    using type = aifv::detail::chain_buffer<Filter, Filter, Traits, Allocator, Mode>;
};

template <aifv::detail::our_filter Filter, class Traits, class Allocator, class Mode>
struct stream_buffer_traits<reference_wrapper<Filter>, Traits, Allocator, Mode> {
    using type =
        aifv::detail::chain_buffer<reference_wrapper<Filter>, aifv::detail::borrowed_filter<Filter>,
                                   Traits, Allocator, Mode>;
};

} // namespace boost::iostreams::detail
