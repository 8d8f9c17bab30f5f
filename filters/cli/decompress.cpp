#include "cli/transfer.hpp"

#include "cli/follow.hpp"

namespace aifv::cli {
namespace {

void copy_part(const transfer& job, output_device& out) {
    if (!S_ISREG(job.input.status().st_mode))
        throw std::invalid_argument("--range and --split need a regular file, not a pipe");
    archive data(job.input.random_access(), decoding_params(job));
    byte_range rest = job.chosen.share ? data.share(job.chosen.share->k, job.chosen.share->n)
                                       : job.chosen.range.value();
    std::vector<char>& chunk = job.kit.chunk;
    for (std::size_t size = 1; size != 0; rest.start += size) {
        size = data.read(rest.start,
                         std::as_writable_bytes(std::span(chunk).first(
                             std::min<std::uint64_t>(chunk.size(), rest.end - rest.start))));
        out.write(chunk.data(), static_cast<std::streamsize>(size));
    }
}

std::uint64_t decode_all(const transfer& job, output_device& out) {
    decoder& coder =
        job.kit.unpacker ? *job.kit.unpacker : job.kit.unpacker.emplace(decoding_params(job));
    coder.reset();
    std::vector<char>& chunk = job.kit.chunk;
    std::uint64_t total = 0;
    // As zcat -f does, -dcf passes on what is not compressed. The decoder knows within a few bytes.
    const bool may_copy = job.chosen.force && job.to_stdout;
    std::string head;
    const auto read = [&] {
        const std::string_view bytes(chunk.data(), job.input.read(chunk));
        total += bytes.size();
        job.messages.show_progress(total);
        return bytes;
    };
    try {
        for (std::string_view bytes = read(); !bytes.empty(); bytes = read()) {
            if (may_copy && head.size() < 64)
                head += bytes;
            decode_into(coder, bytes, then::more, out);
            out.drain();
        }
        decode_into(coder, {}, then::finish, out);
    } catch (const error& failure) {
        if (!may_copy || failure.kind() != error_kind::not_aifv || total != head.size())
            throw;
        for (std::string_view bytes = head; !bytes.empty(); bytes = read()) {
            out.write(bytes.data(), static_cast<std::streamsize>(bytes.size()));
            out.drain();
        }
    }
    return total;
}

} // namespace

params decoding_params(const transfer& job) {
    params settings = job.chosen.coding;
    settings.on_gap = std::ref(job.kit.on_gap);
    if (job.kit.on_block)
        settings.on_block = std::ref(job.kit.on_block);
    return settings;
}

transfer_totals decompress(const transfer& job) {
    output_device out(job.output);
    std::uint64_t total = 0;
    try {
        if (job.chosen.range || job.chosen.share)
            copy_part(job, out);
        else if (job.chosen.follow && S_ISREG(job.input.status().st_mode))
            follow(job, out);
        else
            total = decode_all(job, out);
    } catch (const error&) {
        out.drain(); // what came before the damage is good
        throw;
    }
    out.drain();
    return {total, out.written()};
}

} // namespace aifv::cli
