#pragma once

#include <aifv/detail/requirements.hpp>
#ifdef AIFV_HAS_CXX20

#include <aifv/archive.hpp>

#include <boost/iostreams/categories.hpp>
#include <boost/iostreams/positioning.hpp>

#include <iosfwd>

namespace aifv {

/// A Boost.Iostreams source for part of the original data in a seekable compressed stream. It
/// decodes only the segments that hold that part, and heeds params::threads and params::match. The
/// stream must outlive it and its copies.
class AIFV_API range_source {
public:
    using char_type = char;
    struct category : boost::iostreams::device_tag, boost::iostreams::input_seekable {};

    /// Throws std::invalid_argument if the stream cannot seek or the range runs backwards.
    range_source(std::istream& compressed, byte_range range, const params& settings = {});

    /// The k-th of n shares, as archive::share cuts them.
    static range_source share(std::istream& compressed, std::uint32_t k, std::uint32_t n,
                              const params& settings = {});

    std::streamsize read(char* data, std::streamsize size);

    /// Positions count what it reads, from the start of its range. Without params::match, a move
    /// costs a segment's decoding at most. Throws std::ios_base::failure for a place before the
    /// start.
    std::streampos seek(boost::iostreams::stream_offset offset, std::ios_base::seekdir from);

private:
    struct reading;

    void catch_up();
    std::uint64_t size();

    random_access_input input_;
    byte_range range_;
    params settings_;
    std::shared_ptr<reading> reading_;
    std::uint64_t position_ = 0; ///< Of this copy.
};

} // namespace aifv

#endif
