#include "cli/transfer.hpp"

#include <aifv/detail/excerpt.hpp>

#include "cli/follow.hpp"
#include "cli/line_selection.hpp"

namespace aifv::cli {
namespace {

constexpr std::size_t largest_chunk = std::size_t{4} << 20;

/// Nothing if all of the input has to be decoded.
std::optional<detail::excerpt> find_excerpt(const transfer& job, bool is_regular) {
    const options& chosen = job.chosen;
    if (chosen.tail && is_regular)
        return detail::locate_last_lines(job.input.random_access(), *chosen.tail, chosen.coding);
    if (!chosen.range && !chosen.share)
        return std::nullopt;
    if (!is_regular)
        throw std::invalid_argument("--range and --split need a regular file, not a pipe");
    const random_access_input input = job.input.random_access();
    return detail::locate(
        input,
        chosen.range ? *chosen.range
                     : archive(input, chosen.coding).share(chosen.share->k, chosen.share->n),
        chosen.coding);
}

void decode_excerpt(const transfer& job, const detail::excerpt& wanted, output_device& out) {
    detail::excerpt_reader reader(job.input.random_access(), wanted, decoding_params(job));
    for (auto data = reader.next(); !data.empty(); data = reader.next())
        out.write(data);
}

std::uint64_t decode_all(const transfer& job, output_device& out) {
    // With --tail the decoder must give every line, and matching comes after.
    const options& chosen = job.chosen;
    params settings = decoding_params(job);
    line_selection lines(out, chosen.tail,
                         chosen.tail ? std::exchange(settings.match, {}) : params{}.match);
    decoder& coder = job.kit.unpacker ? *job.kit.unpacker : job.kit.unpacker.emplace(settings);
    coder.reset();
    std::vector<char>& chunk = job.kit.chunk;
    std::uint64_t total = 0;
    // As zcat -f does, -dcf passes on what is not compressed. The decoder knows within a few bytes.
    const bool may_copy = chosen.force && job.to_stdout;
    std::string head;
    const auto read = [&] {
        // A decoder hands out all that was flushed before it asks for more, which idles threads.
        if (settings.threads != 1 && chunk.size() < largest_chunk && total >= 8 * chunk.size())
            chunk.resize(2 * chunk.size());
        const std::string_view bytes(chunk.data(), job.input.read(chunk));
        total += bytes.size();
        job.messages.show_progress(total);
        return bytes;
    };
    try {
        for (std::string_view bytes = read(); !bytes.empty(); bytes = read()) {
            if (may_copy && head.size() < 64)
                head += bytes;
            decode_into(coder, bytes, then::more, lines);
            out.drain();
        }
        decode_into(coder, {}, then::finish, lines);
    } catch (const error& failure) {
        lines.finish();
        if (!may_copy || failure.kind() != error_kind::not_aifv || total != head.size())
            throw;
        line_selection plain_lines(out, chosen.tail, chosen.coding.match);
        for (std::string_view bytes = head; !bytes.empty(); bytes = read()) {
            plain_lines.write(bytes.data(), std::ssize(bytes));
            out.drain();
        }
        plain_lines.finish();
    }
    lines.finish();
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
        const bool is_regular = S_ISREG(job.input.status().st_mode);
        const std::optional<detail::excerpt> part = find_excerpt(job, is_regular);
        if (job.chosen.follow && is_regular)
            follow(job, part.value_or(detail::excerpt{}), out);
        else if (part)
            decode_excerpt(job, *part, out);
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
