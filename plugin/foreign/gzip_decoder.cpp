#include "foreign/library_decoder.hpp"

#ifdef AIFV_WITH_ZLIB
#define ZLIB_CONST
#include <zlib.h>
#endif

namespace aifv::detail {

#ifdef AIFV_WITH_ZLIB
namespace {

class gzip_decoder final : public library_decoder {
public:
    gzip_decoder() : library_decoder("gzip") {
        constexpr int only_gzip = 16;
        if (inflateInit2(&stream_, only_gzip + MAX_WBITS) != Z_OK)
            throw std::bad_alloc();
    }
    ~gzip_decoder() override { inflateEnd(&stream_); }

private:
    enum class place : std::uint8_t { in_member, between_members, in_padding };

    bool step(byte_view& in, std::span<std::uint8_t>& out, bool /*is_last*/) override {
        if (at_ != place::in_member && !find_member(in))
            return true;
        stream_.next_in = in.data();
        stream_.avail_in = static_cast<uInt>(in.size());
        stream_.next_out = out.data();
        stream_.avail_out = static_cast<uInt>(out.size());
        const int result = inflate(&stream_, Z_NO_FLUSH);
        in = in.last(stream_.avail_in);
        out = out.last(stream_.avail_out);
        if (result == Z_MEM_ERROR)
            throw std::bad_alloc();
        if (result == Z_STREAM_END)
            at_ = place::between_members;
        else if (result != Z_OK && result != Z_BUF_ERROR)
            fail(error_kind::corrupt, std::string("is damaged: ") +
                                          (stream_.msg != nullptr ? stream_.msg : zError(result)));
        return result == Z_STREAM_END;
    }

    /// As gzip does, it lets zeros follow the last member.
    bool find_member(byte_view& in) {
        for (; !in.empty() && in[0] == 0; in = in.subspan(1))
            at_ = place::in_padding;
        if (in.empty())
            return false;
        if (at_ == place::in_padding || in[0] != 0x1F) {
            fail(error_kind::corrupt, "is followed by other data");
            return false;
        }
        inflateReset(&stream_);
        at_ = place::in_member;
        return true;
    }

    z_stream stream_{};
    place at_ = place::in_member;
};

} // namespace
#endif

std::unique_ptr<library_decoder> make_gzip_decoder() {
#ifdef AIFV_WITH_ZLIB
    return std::make_unique<gzip_decoder>();
#else
    return nullptr;
#endif
}

} // namespace aifv::detail
