#include "cli/repack.hpp"

#include "cli/dictionary_file.hpp"
#include "cli/large_files.hpp"
#include "cli/output_device.hpp"
#include "cli/replacement.hpp"
#include "foreign/formats.hpp"

#include <csignal>

namespace aifv::cli {
namespace {

/// A log's file starts with an empty stream, which tells its place among the rotated files.
std::string empty_stream_at_start(const posix::file& input, const params& settings) {
    std::string head(64, 0);
    head.resize(input.read_at(0, std::as_writable_bytes(std::span(head))));
    decoder first({.single_stream = true, .dictionary = settings.dictionary});
    std::array<std::byte, 1> data{};
    const progress made = first.decode(std::as_bytes(std::span(head)), data, then::flush);
    return first.stream_ended() && made.produced == 0 ? head.substr(0, made.consumed) : "";
}

/// A shell that holds the file for `>>` has no lock. But Linux grants no read lease on such a file.
bool is_open_for_writing(const posix::file& input) {
#ifdef F_SETLEASE
    ::fcntl(input.descriptor(), F_SETSIG,
            SIGURG); // should it be broken: SIGIO would end the process
    if (::fcntl(input.descriptor(), F_SETLEASE, F_RDLCK) == 0)
        ::fcntl(input.descriptor(), F_SETLEASE, F_UNLCK);
    else if (errno == EAGAIN && !posix::is_on_network(input.descriptor())) // there it says nothing
        return true;
#endif
    return is_being_written(input.descriptor());
}

bool is_foreign(const posix::file& input) {
    std::array<std::uint8_t, detail::format_sample_size> head{};
    const detail::data_format format = detail::format_of(
        std::span(head).first(input.read_at(0, std::as_writable_bytes(std::span(head)))));
    return format != detail::data_format::ours && format != detail::data_format::plain;
}

/// The name without its compressor's suffix. Nothing if it has none.
std::optional<std::string> without_foreign_suffix(const std::string& name) {
    const std::string suffix = std::filesystem::path(name).extension().string();
    const std::string stem = name.substr(0, name.size() - suffix.size());
    for (const auto& [plain, for_tar] : {std::pair{".gz", ".tgz"},
                                         {".zst", ".tzst"},
                                         {".xz", ".txz"},
                                         {".gzip", ".gzip"},
                                         {".zstd", ".zstd"}})
        if (suffix == plain || suffix == for_tar)
            return suffix == plain ? stem : stem + ".tar";
    return std::nullopt;
}

log_reader read_from_start(const posix::file& file, const params& settings,
                           std::function<void(const log_notice&)> on_notice = {}) {
    posix::system_call([&] { return ::lseek(file.descriptor(), 0, SEEK_SET); });
    log_reader reader(
        {.decoding = settings, .reads_plain = is_foreign(file), .on_notice = std::move(on_notice)});
    reader.open_descriptor(file.descriptor());
    return reader;
}

bool have_same_text(log_reader one, log_reader other) {
    for (std::string_view left, right;;) {
        left = left.empty() ? one.read() : left;
        right = right.empty() ? other.read() : right;
        const std::size_t size = std::min(left.size(), right.size());
        if (size == 0 || left.substr(0, size) != right.substr(0, size))
            return left.empty() && right.empty();
        left.remove_prefix(size);
        right.remove_prefix(size);
    }
}

/// Why a file cannot be given another name, or null.
const char* obstacle_to_renaming(const repack_job& job, const struct stat& status) {
    struct stat named {};
    if (job.chosen.force)
        return nullptr;
    if (::lstat(job.name.c_str(), &named) == 0 && S_ISLNK(named.st_mode))
        return "is a symbolic link -- unchanged";
    return status.st_nlink > 1 ? "has other links -- unchanged" : nullptr;
}

/// Returns the size of what it has written.
std::uint64_t write_anew(const repack_job& job, log_reader reader, std::string_view start,
                         const params& settings, const posix::file& output) {
    output_device out(&output);
    out.write(start.data(), std::ssize(start));
    compressor filter(settings);
    job.messages.start_progress(job.name, job.input.facts().size);
    for (std::string_view text; !(text = reader.read()).empty();) {
        filter.write(out, text.data(), std::ssize(text));
        job.messages.show_progress(reader.position());
    }
    filter.close(out, std::ios_base::out);
    out.drain();
    return out.written();
}

} // namespace

bool has_foreign_suffix(const std::string& name) {
    return without_foreign_suffix(name).has_value();
}

void repack(const repack_job& job) {
    const auto& [chosen, messages, sources, made, name, input] = job;
    const struct stat before = input.status();
    if (!S_ISREG(before.st_mode))
        return messages.warn(name, "is not a regular file -- unchanged");
    if (is_open_for_writing(input))
        return messages.warn(name, "is being written -- unchanged");
    const bool converts = is_foreign(input);
    std::string target = converts ? without_foreign_suffix(name).value_or(name) : name;
    if (converts && !target.ends_with(chosen.suffix))
        target += chosen.suffix;
    if (const char* const obstacle = target != name ? obstacle_to_renaming(job, before) : nullptr)
        return messages.warn(name, obstacle);
    if (is_dictionary_file(target))
        return messages.warn(target, "is a dictionary; not overwritten");
    if (struct stat taken{};
        target != name && !chosen.force && ::lstat(target.c_str(), &taken) == 0)
        return messages.warn(target, "already exists; not overwritten");

    // Not even -f lets "a.gz" and "a.zst" end in one file.
    if (converts && !made.insert(std::filesystem::weakly_canonical(posix::folder_of(target)) /
                                 std::filesystem::path(target).filename())
                         .second)
        return messages.warn(target, "has just been made of another file; not overwritten");

    replacement output(target);
    if (::fchown(output.file().descriptor(), before.st_uid, before.st_gid) != 0 &&
        output.file().status().st_uid != before.st_uid)
        return messages.warn(name, "its owner cannot be kept -- unchanged");
    const auto old_size = static_cast<std::uint64_t>(before.st_size);
    const params settings = params_for(chosen, may_decode_to_much(input));
    const auto on_notice = [&job](const log_notice& notice) {
        tell(job.messages, job.name, notice);
    };
    const std::uint64_t new_size =
        write_anew(job, read_from_start(input, settings, on_notice),
                   converts ? "" : empty_stream_at_start(input, settings), settings, output.file());
    if (new_size >= old_size && !converts)
        return messages.note(name, "would not shrink -- unchanged");
    if (!have_same_text(read_from_start(input, settings), read_from_start(output.file(), settings)))
        return messages.warn(name, "changed while it was read -- unchanged");
    if (chosen.syncs)
        output.file().sync();

    // The lock keeps writers out from the last look until the new file has the name.
    if (is_open_for_writing(input) || !input.try_lock() || !is_unchanged(name, before))
        return messages.warn(name, "changed while it was read -- unchanged");
    const deferred_stop leaves_no_twin;
    output.commit(input, before, target == name || chosen.force, chosen.syncs);
    if (target == name)
        messages.report(name, saving(new_size, old_size) + " -- repacked");
    else
        sources.add({name, target, before, saving(new_size, old_size)}, false);
}

} // namespace aifv::cli
