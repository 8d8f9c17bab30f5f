#pragma once

#include <aifv/detail/requirements.hpp>
#ifdef AIFV_HAS_CXX20

#include <aifv/error.hpp>
#include <aifv/export.hpp>
#include <aifv/params.hpp>

#include <memory>
#include <span>

namespace aifv {

/// An output size that compress never exceeds for `size` bytes, whatever the parameters.
AIFV_API std::size_t compress_bound(std::size_t size);

/// Writes one stream and returns its size. Throws error_kind::over_limit if `out` is too small.
AIFV_API std::size_t compress(std::span<const std::byte> in, std::span<std::byte> out,
                              const params& settings = {});

/// Decodes one or more streams and returns the size of the data. Throws aifv::error, of kind
/// over_limit if `out` is too small. The rest of `out` may be overwritten.
AIFV_API std::size_t decompress(std::span<const std::byte> in, std::span<std::byte> out,
                                const params& settings = {});

/// What one call of a resumable coder did. Until it is `done`, call again with the input that is
/// left and fresh room for output.
struct progress {
    std::size_t consumed = 0;
    std::size_t produced = 0;
    /// All input is taken, but for what params::single_stream leaves, and all output that is due
    /// has been handed out.
    bool done = false;
};

/// What follows the input of a call.
enum class then : std::uint8_t {
    more,   ///< More input: the coder may hold data back.
    flush,  ///< A pause: all that can be handed out is due.
    finish, ///< Nothing.
};

/// The bytes written depend on the input, the parameters and the flushes, but not on how input and
/// output are split, the number of threads or the CPU. After a stream is finished, further input
/// starts another.
class AIFV_API encoder {
public:
    explicit encoder(const params& settings = {});
    encoder(encoder&&) noexcept;
    encoder& operator=(encoder&&) noexcept;
    ~encoder();

    progress encode(std::span<const std::byte> in, std::span<std::byte> out, then next);

    /// Makes it as good as new, but keeps its memory. An unfinished stream is abandoned.
    void reset();

private:
    struct state;
    std::unique_ptr<state> state_;
};

class decoder;
namespace detail {
struct decoder_access;
/// As decoder::reset, for input that starts at a marker at this position in its file.
AIFV_API void restart_at(decoder& coder, std::uint64_t position);
/// How much more input it can be given without any being left over, once it has taken all so far.
AIFV_API std::size_t input_surely_wanted(const decoder& coder);
} // namespace detail

/// Hands out only bytes that have passed their check. On damage it first hands out all that came
/// before, then throws aifv::error, and keeps throwing it. Lack of input is an error only with
/// then::finish. Takes at most 128 MiB a thread, and time linear in input plus output.
class AIFV_API decoder {
public:
    explicit decoder(const params& settings = {});
    decoder(decoder&&) noexcept;
    decoder& operator=(decoder&&) noexcept;
    ~decoder();

    /// `out` may be overwritten beyond what is produced.
    progress decode(std::span<const std::byte> in, std::span<std::byte> out, then next);

    /// Hands out, without a copy, the output that did not fit in the last call. It lasts until the
    /// next one. With an empty `out`, this is the fastest way to read.
    std::span<const std::byte> take_output();

    /// Whether the input so far ends with a whole stream, all of whose data has been handed out.
    /// With params::single_stream it then takes no more input until it is reset.
    [[nodiscard]] bool stream_ended() const;

    /// Makes it as good as new, also after an error, but keeps its memory.
    void reset();

private:
    friend struct detail::decoder_access;
    friend void detail::restart_at(decoder& coder, std::uint64_t position);
    friend std::size_t detail::input_surely_wanted(const decoder& coder);

    struct state;
    decoder(detail::decoder_access from, std::unique_ptr<state> made);

    std::unique_ptr<state> state_;
};

} // namespace aifv

#endif
