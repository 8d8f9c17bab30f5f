#include "bench/sections.hpp"

#include <aifv/codec.hpp>

#include "support/samples.hpp"

#include <zdict.h>
#include <zstd.h>

namespace aifv::bench {
namespace {

using test::bytes_of;
using test::room_in;

/// Whole lines, of at most `size` bytes unless one line is longer.
std::vector<std::string_view> batches_of(std::string_view text, std::size_t size) {
    std::vector<std::string_view> batches;
    for (; !text.empty(); text.remove_prefix(batches.back().size())) {
        const std::size_t feed = text.size() <= size ? text.size() : text.rfind('\n', size - 1);
        batches.push_back(
            text.substr(0, std::min(feed != text.npos ? feed : text.find('\n'), text.size()) + 1));
    }
    return batches;
}

/// A reused coder for each direction.
struct batch_coder {
    std::function<std::size_t(std::string_view, std::string&)> encode;
    std::function<std::size_t(std::string_view, std::string&)> decode;
};

batch_coder ours(const dictionary& known) {
    const auto writer = std::make_shared<encoder>(params{.dictionary = known});
    const auto reader = std::make_shared<decoder>(params{.dictionary = known});
    return {[writer](std::string_view in, std::string& out) {
                return writer->encode(bytes_of(in), room_in(out), then::finish).produced;
            },
            [reader](std::string_view in, std::string& out) {
                return reader->decode(bytes_of(in), room_in(out), then::finish).produced;
            }};
}

/// Its dictionary is trained on batches of the size that it will code. Where those are too few for
/// that, it is the sample's end.
batch_coder zstd_trained_on(std::string_view sample, std::size_t batch_size) {
    std::vector<std::size_t> sizes;
    for (const std::string_view batch : batches_of(sample, batch_size))
        sizes.push_back(batch.size());
    std::string known(max_dictionary_size, 0);
    const std::size_t size =
        ZDICT_trainFromBuffer(known.data(), known.size(), sample.data(), sizes.data(),
                              static_cast<unsigned>(sizes.size()));
    known = ZDICT_isError(size) != 0
                ? std::string(sample.substr(sample.size() - std::min(sample.size(), known.size())))
                : known.substr(0, size);
    const std::shared_ptr<ZSTD_CCtx> packer(ZSTD_createCCtx(), ZSTD_freeCCtx);
    const std::shared_ptr<ZSTD_DCtx> unpacker(ZSTD_createDCtx(), ZSTD_freeDCtx);
    const std::shared_ptr<ZSTD_CDict> for_packer(ZSTD_createCDict(known.data(), known.size(), 3),
                                                 ZSTD_freeCDict);
    const std::shared_ptr<ZSTD_DDict> for_unpacker(ZSTD_createDDict(known.data(), known.size()),
                                                   ZSTD_freeDDict);
    return {[=](std::string_view in, std::string& out) {
                return ZSTD_compress_usingCDict(packer.get(), out.data(), out.size(), in.data(),
                                                in.size(), for_packer.get());
            },
            [=](std::string_view in, std::string& out) {
                return ZSTD_decompress_usingDDict(unpacker.get(), out.data(), out.size(), in.data(),
                                                  in.size(), for_unpacker.get());
            }};
}

result run_batches(const batch_coder& coder, std::string_view text, std::size_t batch_size,
                   int passes) {
    const std::vector<std::string_view> batches = batches_of(text, batch_size);
    std::string room(ZSTD_compressBound(text.size()) + 1024, 0);
    std::vector<std::string> packed;
    std::size_t size = 0;
    for (const std::string_view batch : batches) {
        size += packed.emplace_back(room.substr(0, coder.encode(batch, room))).size();
        if (const std::size_t restored = coder.decode(packed.back(), room);
            std::string_view(room).substr(0, restored) != batch)
            throw std::runtime_error("a batch does not come back");
    }
    const auto speed = [&](const auto& code, const auto& inputs) {
        return static_cast<double>(text.size()) / 1e6 / best_seconds(0.004 * passes, [&] {
                   for (const std::string_view in : inputs)
                       code(in, room);
               });
    };
    return {static_cast<double>(text.size()) / static_cast<double>(size),
            speed(coder.encode, batches), speed(coder.decode, packed)};
}

} // namespace

void compare_dictionaries(const std::vector<input>& inputs, int passes) {
    const auto sample_of = [](std::string_view data) {
        const std::size_t feed = data.find('\n', data.size() / 2);
        return data.substr(0, (feed < data.size() - 1 ? feed : data.size() / 2) + 1);
    };
    std::vector<dictionary> trained;
    trained.reserve(inputs.size());
    for (const input& file : inputs)
        trained.emplace_back(train(bytes_of(sample_of(file.data))));

    std::vector<measured> all;
    std::vector<pairing> pairings;
    for (const std::size_t size : {1024U, 4096U, 16384U}) {
        const std::string batches = ", " + std::to_string(size >> 10) + " KiB";
        std::array<measured, 4> rows{{{"aifv with a dictionary" + batches, {}, {}},
                                      {"aifv without" + batches, {}, {}},
                                      {"zstd -3 with a dictionary" + batches, {}, {}},
                                      {"aifv with another file's" + batches, {}, {}}}};
        for (std::size_t at = 0; at < inputs.size(); ++at) {
            const std::string_view sample = sample_of(inputs[at].data);
            const std::array coders{ours(trained[at]), ours({}), zstd_trained_on(sample, size),
                                    ours(trained[(at + 1) % trained.size()])};
            for (std::size_t row = 0; row < rows.size(); ++row)
                rows.at(row).by_input.push_back(run_batches(
                    coders.at(row), std::string_view(inputs[at].data).substr(sample.size()), size,
                    passes));
        }
        pairings.insert(pairings.end(), {{rows[0].name, rows[2].name},
                                         {rows[0].name, rows[1].name},
                                         {rows[3].name, rows[1].name}});
        all.insert(all.end(), rows.begin(), rows.end());
    }
    take_means(all);
    print_absolute("Batches of each file's second half, after training on its first", all);
    print_pairings(all, inputs, pairings);
}

} // namespace aifv::bench
