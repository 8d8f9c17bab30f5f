#include "bench/codecs.hpp"

#include <aifv/filters.hpp>

#include "support/samples.hpp"

#include <boost/iostreams/device/array.hpp>
#include <boost/iostreams/filter/gzip.hpp>
#include <boost/iostreams/filter/zstd.hpp>
#include <boost/iostreams/filtering_stream.hpp>

#include <lzma.h>
#include <zlib.h>
#include <zstd.h>

namespace aifv::bench {
namespace {

namespace io = boost::iostreams;
using test::bytes_of;
using test::room_in;

const std::uint8_t* raw(std::string_view text) {
    return reinterpret_cast<const std::uint8_t*>(text.data());
}
std::uint8_t* raw_room(std::string& text) {
    return reinterpret_cast<std::uint8_t*>(text.data());
}

template <class Visit>
void for_each_line(std::string_view text, Visit visit) {
    while (!text.empty()) {
        const std::size_t size = std::min(text.find('\n'), text.size() - 1) + 1;
        visit(text.substr(0, size));
        text.remove_prefix(size);
    }
}

struct counting_sink : io::sink {
    std::streamsize write(const char* data, std::streamsize size) const {
        *next = std::copy_n(data, size, *next);
        return size;
    }
    char** next;
};

template <class Compressor, class Decompressor>
codec pushed(std::string name) {
    return {std::move(name),
            [](std::string_view in, std::string& out) {
                char* next = out.data();
                io::filtering_ostream stream;
                stream.push(Compressor());
                stream.push(counting_sink{{}, &next});
                stream.write(in.data(), std::ssize(in));
                stream.reset();
                return static_cast<std::size_t>(next - out.data());
            },
            [](std::string_view in, std::string& out) {
                io::filtering_istream stream;
                stream.push(Decompressor());
                stream.push(io::array_source(in.data(), in.size()));
                return static_cast<std::size_t>(stream.read(out.data(), std::ssize(out)).gcount());
            }};
}

/// Batches end with a line, where they have one.
template <class Encode, class Decode>
codec in_batches(const std::string& name, std::size_t size, Encode encode, Decode decode) {
    const auto ends = std::make_shared<std::vector<std::size_t>>();
    return {name + ", batches of " + std::to_string(size >> 10) + " KiB",
            [=](std::string_view in, std::string& out) {
                ends->assign(1, 0);
                for (std::string_view batch; !in.empty(); in.remove_prefix(batch.size())) {
                    batch = in.substr(0, size);
                    batch = batch.substr(0, std::min(batch.rfind('\n'), size) + 1);
                    ends->push_back(ends->back() +
                                    encode(batch, room_in(out).subspan(ends->back())));
                }
                return ends->back();
            },
            [=](std::string_view in, std::string& out) {
                std::size_t made = 0;
                for (std::size_t at = 1; at < ends->size(); ++at)
                    made += decode(in.substr((*ends)[at - 1], (*ends)[at] - (*ends)[at - 1]),
                                   room_in(out).subspan(made));
                return made;
            }};
}

} // namespace

std::size_t checked(std::size_t zstd_result) {
    if (ZSTD_isError(zstd_result) != 0)
        throw std::runtime_error(ZSTD_getErrorName(zstd_result));
    return zstd_result;
}

codec aifv_one_shot(std::string name, const params& settings) {
    return {std::move(name),
            [settings](std::string_view in, std::string& out) {
                return compress(bytes_of(in), room_in(out), settings);
            },
            [settings](std::string_view in, std::string& out) {
                return decompress(bytes_of(in), room_in(out), settings);
            }};
}

codec aifv_filters() {
    return pushed<compressor, decompressor>("aifv filters");
}

codec aifv_flushing_lines() {
    codec made = aifv_one_shot("aifv, each line flushed", {});
    made.encode = [](std::string_view in, std::string& out) {
        encoder coder;
        std::size_t size = 0;
        for_each_line(in, [&](std::string_view line) {
            size += coder.encode(bytes_of(line), room_in(out).subspan(size), then::flush).produced;
        });
        return size + coder.encode({}, room_in(out).subspan(size), then::finish).produced;
    };
    return made;
}

codec aifv_batches(std::size_t size) {
    const auto coders = std::make_shared<std::pair<encoder, decoder>>();
    return in_batches(
        "aifv", size,
        [coders](std::string_view in, std::span<std::byte> out) {
            coders->first.reset();
            return coders->first.encode(bytes_of(in), out, then::finish).produced;
        },
        [coders](std::string_view in, std::span<std::byte> out) {
            coders->second.reset();
            return coders->second.decode(bytes_of(in), out, then::finish).produced;
        });
}

codec zstd_batches(std::size_t size) {
    const std::shared_ptr<ZSTD_CCtx> packer(ZSTD_createCCtx(), ZSTD_freeCCtx);
    const std::shared_ptr<ZSTD_DCtx> unpacker(ZSTD_createDCtx(), ZSTD_freeDCtx);
    return in_batches(
        "zstd -3", size,
        [packer](std::string_view in, std::span<std::byte> out) {
            return checked(
                ZSTD_compressCCtx(packer.get(), out.data(), out.size(), in.data(), in.size(), 3));
        },
        [unpacker](std::string_view in, std::span<std::byte> out) {
            return checked(
                ZSTD_decompressDCtx(unpacker.get(), out.data(), out.size(), in.data(), in.size()));
        });
}

// A peer that fails returns size 0, which the round trip then reports.
codec zlib(int level) {
    return {"zlib " + std::to_string(-level),
            [level](std::string_view in, std::string& out) {
                uLongf size = out.size();
                return compress2(raw_room(out), &size, raw(in), in.size(), level) == Z_OK ? size
                                                                                          : 0;
            },
            [](std::string_view in, std::string& out) {
                uLongf size = out.size();
                return uncompress(raw_room(out), &size, raw(in), in.size()) == Z_OK ? size : 0;
            }};
}

codec zstd(int level) {
    return {"zstd " + std::to_string(-level),
            [level](std::string_view in, std::string& out) {
                return checked(ZSTD_compress(out.data(), out.size(), in.data(), in.size(), level));
            },
            [](std::string_view in, std::string& out) {
                return checked(ZSTD_decompress(out.data(), out.size(), in.data(), in.size()));
            }};
}

codec zstd_flushing_lines() {
    codec made = zstd(3);
    made.name += ", each line flushed";
    made.encode = [](std::string_view in, std::string& out) {
        const std::unique_ptr<ZSTD_CCtx, decltype(&ZSTD_freeCCtx)> context(ZSTD_createCCtx(),
                                                                           ZSTD_freeCCtx);
        ZSTD_outBuffer to{out.data(), out.size(), 0};
        const auto put = [&](std::string_view text, ZSTD_EndDirective directive) {
            ZSTD_inBuffer from{text.data(), text.size(), 0};
            while (checked(ZSTD_compressStream2(context.get(), &to, &from, directive)) != 0) {
            }
        };
        for_each_line(in, [&](std::string_view line) { put(line, ZSTD_e_flush); });
        put({}, ZSTD_e_end);
        return to.pos;
    };
    return made;
}

codec xz() {
    return {"xz -6",
            [](std::string_view in, std::string& out) {
                std::size_t size = 0;
                return lzma_easy_buffer_encode(6, LZMA_CHECK_CRC64, nullptr, raw(in), in.size(),
                                               raw_room(out), &size, out.size()) == LZMA_OK
                           ? size
                           : 0;
            },
            [](std::string_view in, std::string& out) {
                std::uint64_t memory = UINT64_MAX;
                std::size_t used = 0;
                std::size_t size = 0;
                return lzma_stream_buffer_decode(&memory, 0, nullptr, raw(in), &used, in.size(),
                                                 raw_room(out), &size, out.size()) == LZMA_OK
                           ? size
                           : 0;
            }};
}

codec boost_gzip() {
    return pushed<io::gzip_compressor, io::gzip_decompressor>("Boost gzip filters");
}

codec boost_zstd() {
    return pushed<io::zstd_compressor, io::zstd_decompressor>("Boost zstd filters");
}

} // namespace aifv::bench
