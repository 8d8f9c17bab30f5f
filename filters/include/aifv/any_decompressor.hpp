#pragma once

#include <aifv/detail/requirements.hpp>
#ifdef AIFV_HAS_CXX20

#include <aifv/filters.hpp>

namespace aifv {

/// A decompressor that also reads what gzip, zstd and xz have written, and passes plain input on.
/// The first bytes of each stream say which it is. Those of bzip2, lz4, zip and the like, and of a
/// format that the build has left out, are an error_kind::not_aifv that names it.
///
/// params::max_output and params::match apply to every format, and the rest only to ours. The other
/// formats have their checks at their ends, so text may come out before damage in it is reported.
class AIFV_API any_decompressor : public detail::filter {
public:
    any_decompressor() : any_decompressor(params{}) {}
    /// Throws std::invalid_argument for params::single_stream.
    explicit any_decompressor(const params& settings);
};
BOOST_IOSTREAMS_PIPABLE(any_decompressor, 0)

} // namespace aifv

#endif
