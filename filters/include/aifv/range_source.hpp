#pragma once

#include <aifv/archive.hpp>

#include <boost/iostreams/categories.hpp>

#include <iosfwd>

namespace aifv {

/// A Boost.Iostreams source for part of the original data in a seekable compressed stream. It
/// decodes only the segments that hold that part, and heeds params::threads and params::match. The
/// stream must outlive it and its copies.
class AIFV_API range_source {
public:
    using char_type = char;
    using category = boost::iostreams::source_tag;

    /// Throws std::invalid_argument if the stream cannot seek or the range runs backwards.
    range_source(std::istream& compressed, byte_range range, const params& settings = {});

    /// The k-th of n shares, as archive::share cuts them.
    static range_source share(std::istream& compressed, std::uint32_t k, std::uint32_t n,
                              const params& settings = {});

    std::streamsize read(char* data, std::streamsize size);

private:
    struct reading;

    random_access_input input_;
    byte_range range_;
    params settings_;
    std::shared_ptr<reading> reading_;
    std::uint64_t position_ = 0; ///< How much this copy has read.
};

} // namespace aifv
