// A file of its own, so that only programs that use this filter need the other formats' libraries.

#include <aifv/any_decompressor.hpp>

#include "foreign/any_format.hpp"

namespace aifv {

any_decompressor::any_decompressor(const params& settings)
    : filter(detail::filter_job{detail::any_format_decoder}, settings) {
    if (settings.single_stream)
        throw std::invalid_argument("an any_decompressor cannot stop at the end of a stream");
}

} // namespace aifv
