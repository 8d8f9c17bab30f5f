#include "cli/file_job.hpp"

#include "cli/dictionary_file.hpp"
#include "cli/inspect.hpp"
#include "cli/repack.hpp"
#include "cli/replacement.hpp"

#include <algorithm>
#include <iomanip>
#include <iostream>

namespace aifv::cli {
namespace {

namespace fs = std::filesystem;
using posix::system_call;

bool exists(const std::string& name) {
    std::error_code ignored;
    return fs::exists(fs::symlink_status(name, ignored));
}

bool user_allows_overwriting(const std::string& target) {
    if (::isatty(STDIN_FILENO) == 0 || ::tcgetpgrp(STDIN_FILENO) != ::getpgrp())
        return false;
    std::cerr << "aifv: " << escaped(target) << " already exists; overwrite it (y or n)? ";
    std::string answer;
    return std::getline(std::cin, answer) && (answer.starts_with('y') || answer.starts_with('Y'));
}

void print_listing(transfer_totals sizes, const std::string& name) {
    std::cout << std::setw(19) << sizes.read << ' ' << std::setw(19) << sizes.written << ' '
              << saving(sizes.read, sizes.written) << ' ' << escaped(name) << '\n';
}

std::string saving_of(transfer_totals totals, action done) {
    return done == action::compress ? saving(totals.written, totals.read)
                                    : saving(totals.read, totals.written);
}

} // namespace

void file_jobs::run(const std::string& name) {
    had_gaps_ = false;
    reused_.reading = nullptr;
    try {
        if (name == "-")
            stream({}, posix::file::duplicate_of(STDIN_FILENO));
        else
            run_path(name);
    } catch (const std::bad_alloc&) {
        messages_.fail(current_name(name == "-" ? "stdin" : name),
                       chosen_.has_threads ? "out of memory; fewer threads (-T) take less"
                                           : "out of memory");
    } catch (const std::exception& failure) {
        messages_.fail(current_name(name == "-" ? "stdin" : name), failure.what());
    }
    messages_.end_progress();
    removals_.settle_if_due();
}

void file_jobs::finish() {
    removals_.settle();
    if (!has_printed_)
        for (const auto& [name, note] : empty_ranges_.all())
            messages_.note(name, note);
    if (listed_ > 1 && chosen_.verbosity != verbosity::quiet)
        print_listing(listed_totals_, "(totals)");
}

/// With --rotated, that of the file that is being read.
std::string file_jobs::current_name(const std::string& given) const {
    return reused_.reading != nullptr && !reused_.reading->path().empty()
               ? reused_.reading->path().string()
               : given;
}

std::optional<std::string> file_jobs::without_suffix(const std::string& name) const {
    for (const std::string& suffix : {chosen_.suffix, options{}.suffix})
        if (name.ends_with(suffix) && fs::path(name).filename().string().size() > suffix.size())
            return name.substr(0, name.size() - suffix.size());
    return std::nullopt;
}

void file_jobs::run_path(std::string name) {
    removals_.settle_if_waiting(name);
    if (chosen_.action != action::compress && !exists(name) && exists(name + chosen_.suffix))
        name += chosen_.suffix;
    if (chosen_.reading.rotated) // the live file may be missing
        return stream(name, posix::file());
    const bool follows_links = chosen_.force || !replaces_files();
    struct stat status {};
    system_call([&] { return (follows_links ? ::stat : ::lstat)(name.c_str(), &status); });
    if (S_ISLNK(status.st_mode))
        return messages_.fail(name, "is a symbolic link -- ignored");
    const bool searches = !chosen_.coding.match.empty() || !chosen_.reading.since.empty() ||
                          !chosen_.reading.until.empty();
    if (S_ISDIR(status.st_mode) && searches && !chosen_.recursive)
        return messages_.fail(name, "is a directory; -r searches the files in it");
    if (S_ISDIR(status.st_mode))
        return chosen_.recursive ? run_directory(name)
                                 : messages_.warn(name, "is a directory -- ignored");
    if (const char* const reason = reason_to_skip(status))
        return messages_.warn(name, reason);

    // Should the file have just become a FIFO, opening it must not wait.
    const posix::file input(name, O_RDONLY | (follows_links ? 0 : O_NOFOLLOW) |
                                      (S_ISREG(status.st_mode) ? O_NONBLOCK : 0));
    if (chosen_.action == action::repack) {
        if (!chosen_.recursive || without_suffix(name) || has_foreign_suffix(name))
            repack({chosen_, messages_, removals_, converted_, name, input});
    } else if (replaces_files())
        replace(name, input);
    else if (!chosen_.recursive || chosen_.action == action::compress || without_suffix(name) ||
             (chosen_.to_stdout && (chosen_.force || chosen_.reads_any_format)))
        stream(name, input);
}

void file_jobs::run_directory(const std::string& name) {
    removals_.settle_if_within(name);
    std::vector<fs::directory_entry> entries{fs::directory_iterator(name), {}};
    std::ranges::sort(entries, {}, &fs::directory_entry::path);
    for (const fs::directory_entry& entry : entries) {
        std::error_code ignored;
        if (entry.is_symlink(ignored) && entry.is_directory(ignored)) // it may lead in a circle
            messages_.warn(entry.path().string(), "is a symbolic link to a directory -- ignored");
        else if (!is_dictionary_file(entry.path().string()))
            run(entry.path().string());
    }
}

const char* file_jobs::reason_to_skip(const struct stat& status) const {
    if (!S_ISREG(status.st_mode) && (replaces_files() || chosen_.recursive))
        return "is not a directory or a regular file -- ignored";
    if (!replaces_files())
        return nullptr;
    if ((status.st_mode & (S_ISUID | S_ISGID)) != 0)
        return "is set-user-ID or set-group-ID -- ignored";
    if (!chosen_.force && (status.st_mode & S_ISVTX) != 0)
        return "has the sticky bit set -- ignored";
    return !chosen_.force && status.st_nlink > 1 ? "has other links -- ignored" : nullptr;
}

std::optional<std::string> file_jobs::target_for(const std::string& name) {
    std::optional<std::string> stem = without_suffix(name);
    const bool speaks = chosen_.verbosity == verbosity::verbose ||
                        (!chosen_.recursive && chosen_.verbosity == verbosity::normal);
    if (chosen_.action == action::decompress) {
        if (!stem && speaks)
            messages_.warn(name, "unknown suffix -- ignored");
        return stem;
    }
    if (!stem || chosen_.force)
        return name + chosen_.suffix;
    if (speaks)
        messages_.note(name, "already has " + name.substr(stem->size()) + " suffix -- unchanged");
    return std::nullopt;
}

void file_jobs::replace(const std::string& name, const posix::file& input) {
    const std::optional<std::string> target = target_for(name);
    if (!target)
        return;
    if (!chosen_.keep && is_dictionary_file(input))
        return messages_.warn(name, "is a dictionary -- ignored");
    if (is_dictionary_file(*target))
        return messages_.warn(*target, "is a dictionary; not overwritten");
    const struct stat before = input.status();
    const bool is_small = before.st_size < removals::small_file;
    if (!is_small || exists(*target))
        removals_.settle();
    const bool overwrite = exists(*target);
    if (overwrite && !chosen_.force && !user_allows_overwriting(*target))
        return messages_.warn(*target, "already exists; not overwritten");

    replacement output(*target);
    const transfer_totals totals = code(name, {chosen_, messages_, reused_, input, &output.file()});
    // A writer would go on with a file that is gone.
    const bool is_live = chosen_.action == action::decompress && !chosen_.keep &&
                         is_being_written(input.descriptor());
    const bool changed = !is_live && !is_unchanged(name, before);
    const bool keep = chosen_.keep || had_gaps_ || changed || is_live;
    const bool syncs = !keep && chosen_.syncs;
    // A file with other links changes when one of them goes, so it does not wait.
    const bool waits = syncs && is_small && before.st_nlink == 1;
    output.commit(input, before, overwrite || chosen_.force, syncs && !waits);

    const std::string saved = saving_of(totals, chosen_.action);
    if (is_live)
        messages_.warn(name, "is being written -- kept");
    if (changed)
        messages_.warn(name, "changed while it was read -- kept");
    if (keep)
        messages_.report(name, saved + " -- created " + *target);
    else
        removals_.add({name, *target, before, saved}, waits);
}

void file_jobs::stream(const std::string& path, const posix::file& input) {
    const std::string name = path.empty() ? "stdin" : path;
    removals_.settle();
    const bool compressing = chosen_.action == action::compress;
    if (!chosen_.force && ::isatty(compressing ? STDOUT_FILENO : input.descriptor()) != 0)
        throw std::runtime_error(
            compressing
                ? "compressed data is not written to a terminal; -f forces it, and -h shows help"
                : "compressed data is not read from a terminal; -f forces it, and -h shows help");
    if (chosen_.action == action::list)
        return list(name, {chosen_, messages_, reused_, input, nullptr});
    if (chosen_.action > action::decompress) {
        code(name, {chosen_, messages_, reused_, input, nullptr, false, path});
        return messages_.report(name, had_gaps_ ? " damaged" : " OK");
    }
    posix::file output = posix::file::duplicate_of(STDOUT_FILENO);
    const posix::file_facts before =
        input.is_open() ? input.facts() : posix::facts_of(path).value_or(posix::file_facts{});
    if (before.is_regular && before.is_same_file(output.facts()))
        throw std::runtime_error("the input is also the output");
    const transfer_totals totals =
        code(name, {chosen_, messages_, reused_, input, &output, true, path});
    output.close();
    // As with gzip, this leaves the exit status alone.
    if (compressing && before.is_regular && input.facts().size != before.size)
        messages_.note(name, "file size changed while it was read");
    if (!chosen_.has_reading_flag) // some of the text says nothing of the ratio
        messages_.report(name, saving_of(totals, chosen_.action));
}

transfer_totals file_jobs::code(const std::string& name, const transfer& job) {
    const bool live = chosen_.flush_lines || chosen_.flush_after;
    const bool prints = chosen_.action == action::inspect ||
                        (job.output != nullptr && ::isatty(job.output->descriptor()) != 0);
    if (!live && !prints && job.input.is_open())
        messages_.start_progress(name, static_cast<std::uint64_t>(job.input.status().st_size));
    if (chosen_.action == action::compress)
        return compress(job);

    reused_.on_gap = [&](const gap& skipped) {
        had_gaps_ = true;
        tell(messages_, current_name(name), skipped);
    };
    reused_.on_notice = [&](const log_notice& notice) {
        if (!empty_ranges_.hold(name, notice))
            tell(messages_, current_name(name), notice);
    };
    if (chosen_.action != action::inspect) {
        const transfer_totals totals = decompress(job);
        has_printed_ = has_printed_ || totals.written != 0;
        return totals;
    }
    inspect(job, name);
    return {};
}

void file_jobs::list(const std::string& name, const transfer& job) {
    const struct stat status = job.input.status();
    const transfer_totals sizes =
        S_ISREG(status.st_mode) && !chosen_.coding.recover &&
                !is_being_written(job.input.descriptor())
            ? transfer_totals{static_cast<std::uint64_t>(status.st_size),
                              archive(job.input.random_access(),
                                      {.dictionary = chosen_.coding.dictionary})
                                  .size()}
            : code(name, job);
    messages_.end_progress();
    if (listed_++ == 0 && chosen_.verbosity != verbosity::quiet)
        std::cout << "         compressed        uncompressed  ratio uncompressed_name\n";
    print_listing(sizes, name == "stdin" ? "stdout" : without_suffix(name).value_or(name));
    listed_totals_.read += sizes.read;
    listed_totals_.written += sizes.written;
}

} // namespace aifv::cli
