#include "foreign/library_decoder.hpp"

#ifdef AIFV_WITH_LZMA
#include <lzma.h>
#endif

namespace aifv::detail {

#ifdef AIFV_WITH_LZMA
namespace {

class xz_decoder final : public library_decoder {
public:
    xz_decoder() : library_decoder("xz") {
        // The library limits all its memory, which is a little more than the window.
        constexpr std::uint64_t most_memory = (std::uint64_t{1} << largest_window_bits) + (1 << 20);
        if (lzma_stream_decoder(&stream_, most_memory,
                                LZMA_CONCATENATED | LZMA_TELL_UNSUPPORTED_CHECK) != LZMA_OK)
            throw std::bad_alloc();
    }
    ~xz_decoder() override { lzma_end(&stream_); }

private:
    bool step(byte_view& in, std::span<std::uint8_t>& out, bool is_last) override {
        stream_.next_in = in.data();
        stream_.avail_in = in.size();
        stream_.next_out = out.data();
        stream_.avail_out = out.size();
        const lzma_ret result = lzma_code(&stream_, is_last ? LZMA_FINISH : LZMA_RUN);
        in = in.last(stream_.avail_in);
        out = out.last(stream_.avail_out);
        if (result == LZMA_MEM_ERROR)
            throw std::bad_alloc();
        if (result == LZMA_MEMLIMIT_ERROR)
            fail_for_window();
        else if (result == LZMA_OPTIONS_ERROR || result == LZMA_UNSUPPORTED_CHECK)
            fail(error_kind::unsupported_version, "uses a filter or a check that liblzma lacks");
        else if (result != LZMA_OK && result != LZMA_BUF_ERROR && result != LZMA_STREAM_END)
            fail(error_kind::corrupt, "is damaged, or followed by other data");
        return result == LZMA_STREAM_END;
    }

    lzma_stream stream_{};
};

} // namespace
#endif

std::unique_ptr<library_decoder> make_xz_decoder() {
#ifdef AIFV_WITH_LZMA
    return std::make_unique<xz_decoder>();
#else
    return nullptr;
#endif
}

} // namespace aifv::detail
