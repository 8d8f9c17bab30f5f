#pragma once

// Each filter has the members of detail::filter: read, write, flush, close, seek and failure.

#include <aifv/detail/requirements.hpp>
#ifdef AIFV_HAS_CXX20

#include <aifv/detail/adapters.hpp>
#include <aifv/detail/chain_buffer.hpp>
#include <aifv/detail/filter.hpp>

#include <boost/iostreams/pipeline.hpp>

namespace aifv {

/// Compresses, as an output filter or an input filter.
class compressor : public detail::filter {
public:
    compressor() : compressor(params{}) {}
    explicit compressor(const params& settings)
        : filter(detail::filter_job::compress(), settings) {}
    explicit compressor(int level) : compressor(params{.level = level}) {}
};
BOOST_IOSTREAMS_PIPABLE(compressor, 0)

/// Decompresses, as an input filter or an output filter.
class decompressor : public detail::filter {
public:
    decompressor() : decompressor(params{}) {}
    explicit decompressor(const params& settings)
        : filter(detail::filter_job::decompress(), settings) {}
};
BOOST_IOSTREAMS_PIPABLE(decompressor, 0)

/// A decompressor that passes on only the lines that hold one of `texts`. See params::match.
class searcher : public detail::filter {
public:
    /// Throws std::invalid_argument if there is no text.
    explicit searcher(std::vector<std::string> texts, params settings = {})
        : filter(detail::filter_job::decompress(),
                 matching(std::move(texts), std::move(settings))) {}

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

#endif
