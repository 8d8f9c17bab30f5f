#pragma once

#include <aifv/params.hpp>

#include <string_view>

namespace aifv::bench {

/// Both functions write into a string that is large enough, and return the size written.
struct codec {
    using function = std::function<std::size_t(std::string_view in, std::string& out)>;

    std::string name;
    function encode;
    function decode;
};

/// Throws if the result of a call to libzstd is an error.
std::size_t checked(std::size_t zstd_result);

codec aifv_one_shot(std::string name, const params& settings);
codec aifv_filters();
codec aifv_flushing_lines();
/// The input in pieces, each a stream of its own, through coders that are used again.
codec aifv_batches(std::size_t size);
codec zstd_batches(std::size_t size);
codec huff0();
codec fse();
codec zlib(int level);
codec zstd(int level);
codec zstd_flushing_lines();
codec xz();
codec boost_gzip();
codec boost_zstd();

} // namespace aifv::bench
