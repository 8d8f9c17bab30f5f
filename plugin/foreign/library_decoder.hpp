#pragma once

#include "query/foreign_formats.hpp"
#include "stream/decode/text_decoder.hpp"

namespace aifv::detail {

/// The most earlier text that a foreign file may refer to, which its decoder must keep. It is what
/// zstd takes unless told otherwise, and twice what `xz -9` needs.
inline constexpr unsigned largest_window_bits = 27;

/// Drives another project's decoder through one member after another.
class library_decoder : public text_decoder {
public:
    std::optional<text_piece> next(byte_view& in, then ahead) final;

protected:
    explicit library_decoder(const char* format) : format_(format) {}

    /// Decodes what it can, and moves both spans on. Returns whether the input may end here.
    virtual bool step(byte_view& in, std::span<std::uint8_t>& out, bool is_last) = 0;
    /// For step(), once it has moved the spans on.
    void fail(error_kind kind, const std::string& cause);
    void fail_for_window();

private:
    const char* format_;
    byte_buffer text_;
    std::uint64_t offset_ = 0;
    bool is_whole_ = false;
    std::optional<std::pair<error_kind, std::string>> fault_;
};

// Null if the build has left the library out.
std::unique_ptr<library_decoder> make_gzip_decoder();
std::unique_ptr<library_decoder> make_zstd_decoder();
std::unique_ptr<library_decoder> make_xz_decoder();

} // namespace aifv::detail
