#include "foreign/library_decoder.hpp"

#ifdef AIFV_WITH_ZSTD
#include <zstd.h>
#include <zstd_errors.h>
#endif

namespace aifv::detail {

#ifdef AIFV_WITH_ZSTD
namespace {

class zstd_decoder final : public library_decoder {
public:
    zstd_decoder() : library_decoder("zstd") {
        if (!context_)
            throw std::bad_alloc();
        ZSTD_DCtx_setParameter(context_.get(), ZSTD_d_windowLogMax, largest_window_bits);
    }

private:
    bool step(byte_view& in, std::span<std::uint8_t>& out, bool /*is_last*/) override {
        // The library takes repeated calls that have nothing to do for a fault.
        if (in.empty() && !may_hold_text_)
            return false;
        ZSTD_inBuffer from{in.data(), in.size(), 0};
        ZSTD_outBuffer to{out.data(), out.size(), 0};
        const std::size_t result = ZSTD_decompressStream(context_.get(), &to, &from);
        if (ZSTD_isError(result) != 0) {
            report(result);
            return false;
        }
        in = in.subspan(from.pos);
        out = out.subspan(to.pos);
        may_hold_text_ = out.empty();
        return result == 0;
    }

    void report(std::size_t result) {
        const ZSTD_ErrorCode code = ZSTD_getErrorCode(result);
        if (code == ZSTD_error_memory_allocation)
            throw std::bad_alloc();
        if (code == ZSTD_error_frameParameter_windowTooLarge)
            fail_for_window();
        else if (code == ZSTD_error_dictionary_wrong)
            fail(error_kind::unsupported_version, "needs a dictionary; decompress it with zstd -D");
        else
            fail(error_kind::corrupt, std::string("is damaged: ") + ZSTD_getErrorName(result));
    }

    std::unique_ptr<ZSTD_DCtx, std::size_t (*)(ZSTD_DCtx*)> context_{ZSTD_createDCtx(),
                                                                     ZSTD_freeDCtx};
    bool may_hold_text_ = false;
};

} // namespace
#endif

std::unique_ptr<library_decoder> make_zstd_decoder() {
#ifdef AIFV_WITH_ZSTD
    return std::make_unique<zstd_decoder>();
#else
    return nullptr;
#endif
}

} // namespace aifv::detail
