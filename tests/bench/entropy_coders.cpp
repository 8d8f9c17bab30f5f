// The entropy coders of zstd, on blocks as long as those of the bytes model.

#include "bench/codecs.hpp"

#include <algorithm>
#include <array>
#include <cstring>
#include <memory>
#include <span>

// They have no public header, but the static libzstd 1.5 exports them.
extern "C" {
std::size_t HUF_compress4X_repeat(void* out, std::size_t room, const void* in, std::size_t size,
                                  unsigned max_symbol, unsigned table_log, void* workspace,
                                  std::size_t workspace_size, void* table, int* repeat, int flags);
std::size_t HUF_decompress4X_hufOnly_wksp(void* table, void* out, std::size_t size, const void* in,
                                          std::size_t in_size, void* workspace,
                                          std::size_t workspace_size, int flags);
std::size_t HUF_decompress4X_usingDTable(void* out, std::size_t size, const void* in,
                                         std::size_t in_size, const void* table, int flags);
std::size_t HIST_count_wksp(unsigned* counts, unsigned* max_symbol, const void* in,
                            std::size_t size, void* workspace, std::size_t workspace_size);
unsigned FSE_optimalTableLog(unsigned most, std::size_t size, unsigned max_symbol);
std::size_t FSE_normalizeCount(short* shares, unsigned table_log, const unsigned* counts,
                               std::size_t size, unsigned max_symbol, unsigned marks_rare);
std::size_t FSE_writeNCount(void* out, std::size_t room, const short* shares, unsigned max_symbol,
                            unsigned table_log);
std::size_t FSE_buildCTable_wksp(void* table, const short* shares, unsigned max_symbol,
                                 unsigned table_log, void* workspace, std::size_t workspace_size);
std::size_t FSE_compress_usingCTable(void* out, std::size_t room, const void* in, std::size_t size,
                                     const void* table);
std::size_t FSE_decompress_wksp_bmi2(void* out, std::size_t room, const void* in, std::size_t size,
                                     unsigned most_table_log, void* workspace,
                                     std::size_t workspace_size, int bmi2);
}

namespace aifv::bench {
namespace {

constexpr unsigned table_bits = 11;
// What a coder returns in place of a size:
constexpr std::size_t stored = 0;
constexpr std::size_t one_byte_repeated = 1;

struct coder_memory {
    std::array<std::uint64_t, 4096> workspace{};
    std::array<std::uint64_t, 4096> table{};
#ifdef __x86_64__
    int bmi2 = __builtin_cpu_supports("bmi2") ? 1 : 0; // Huff0 then takes its assembly loops
#else
    int bmi2 = 0;
#endif
};

/// Like the bytes model, it keeps the last block's table where that pays. A first byte says so.
struct huff0_coder : coder_memory {
    static constexpr int no_table = 0;    ///< HUF_repeat_none
    static constexpr int check_table = 1; ///< HUF_repeat_check

    std::size_t encode(std::string_view in, std::span<char> out, bool is_first) {
        int repeat = is_first || !has_table ? no_table : check_table;
        const std::size_t size = checked(
            HUF_compress4X_repeat(&out[1], out.size() - 1, in.data(), in.size(), 255, table_bits,
                                  workspace.data(), sizeof workspace, table.data(), &repeat, bmi2));
        has_table = size > one_byte_repeated;
        out[0] = has_table ? static_cast<char>(repeat) : in[0];
        return has_table ? 1 + size : size;
    }

    void decode(std::string_view in, std::span<char> out) {
        if (in[0] != no_table) {
            checked(HUF_decompress4X_usingDTable(out.data(), out.size(), &in[1], in.size() - 1,
                                                 table.data(), bmi2));
            return;
        }
        const std::uint32_t most_table_log = 12 * 0x01000001;
        std::memcpy(table.data(), &most_table_log, sizeof most_table_log);
        checked(HUF_decompress4X_hufOnly_wksp(table.data(), out.data(), out.size(), &in[1],
                                              in.size() - 1, workspace.data(), sizeof workspace,
                                              bmi2));
    }

    bool has_table = false;
};

/// Each block gets a table of its own.
struct fse_coder : coder_memory {
    std::size_t encode(std::string_view in, std::span<char> out, bool /*is_first*/) {
        std::array<unsigned, 256> counts{};
        std::array<short, 256> shares{};
        unsigned last = 255;
        if (checked(HIST_count_wksp(counts.data(), &last, in.data(), in.size(), workspace.data(),
                                    sizeof workspace)) == in.size()) {
            out[0] = in[0];
            return one_byte_repeated;
        }
        const unsigned log = FSE_optimalTableLog(table_bits, in.size(), last);
        checked(FSE_normalizeCount(shares.data(), log, counts.data(), in.size(), last, 1));
        const std::size_t head =
            checked(FSE_writeNCount(out.data(), out.size(), shares.data(), last, log));
        checked(FSE_buildCTable_wksp(table.data(), shares.data(), last, log, workspace.data(),
                                     sizeof workspace));
        const std::size_t body = checked(FSE_compress_usingCTable(
            &out[head], out.size() - head, in.data(), in.size(), table.data()));
        return body == 0 || head + body >= in.size() ? stored : head + body;
    }

    void decode(std::string_view in, std::span<char> out) {
        checked(FSE_decompress_wksp_bmi2(out.data(), out.size(), in.data(), in.size(), table_bits,
                                         workspace.data(), sizeof workspace, bmi2));
    }
};

/// The blocks' sizes are kept aside, so the coder pays for no framing.
template <class Coder>
codec in_blocks(std::string name) {
    constexpr std::size_t block_size = std::size_t{128} << 10;
    const auto coder = std::make_shared<Coder>();
    const auto sizes = std::make_shared<std::vector<std::size_t>>();
    return {std::move(name),
            [=](std::string_view in, std::string& out) {
                sizes->clear();
                std::size_t made = 0;
                for (std::size_t at = 0; at < in.size(); at += block_size) {
                    const std::string_view block = in.substr(at, block_size);
                    const std::size_t size =
                        coder->encode(block, std::span(out).subspan(made), at == 0);
                    sizes->push_back(size);
                    made += size == stored ? block.copy(&out[made], block.size()) : size;
                }
                return made;
            },
            [=](std::string_view in, std::string& out) {
                std::size_t made = 0;
                for (const std::size_t size : *sizes) {
                    const std::span block(&out[made], std::min(block_size, out.size() - made));
                    if (size == stored)
                        in.copy(block.data(), block.size());
                    else if (size == one_byte_repeated)
                        std::ranges::fill(block, in[0]);
                    else
                        coder->decode(in.substr(0, size), block);
                    in.remove_prefix(size == stored ? block.size() : size);
                    made += block.size();
                }
                return made;
            }};
}

} // namespace

codec huff0() {
    return in_blocks<huff0_coder>("Huff0");
}

codec fse() {
    return in_blocks<fse_coder>("FSE");
}

} // namespace aifv::bench
