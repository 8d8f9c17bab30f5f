#include "cli/grep/searcher.hpp"

#include "cli/console.hpp"
#include "cli/dictionary_file.hpp"
#include "cli/large_files.hpp"
#include "logs/read/rotated_name.hpp"

#include <clocale>
#include <iostream>

#include <langinfo.h>

namespace aifv::cli {
namespace {

namespace fs = std::filesystem;

/// In other encodings, bytes of ASCII can be parts of other characters, or other letters' capitals.
bool is_utf8_or_ascii_locale() {
    std::setlocale(LC_CTYPE, "");
    const std::string_view name = ::nl_langinfo(CODESET);
    return name == "UTF-8" || name == "ANSI_X3.4-1968" || name == "US-ASCII";
}

/// Empty if grep must see every line.
std::vector<std::string> texts_to_find(const grep_call& call) {
    const auto is_high = [](char byte) { return static_cast<unsigned char>(byte) >= 0x80; };
    const auto has_high = [&](const std::string& pattern) {
        return std::ranges::any_of(pattern, is_high);
    };
    if (call.needs_all_lines || call.patterns.empty() ||
        ((call.ignores_case || std::ranges::any_of(call.patterns, has_high)) &&
         !is_utf8_or_ascii_locale()))
        return {};
    std::vector<std::string> texts;
    for (const std::string& pattern : call.patterns) {
        const auto required = required_texts(pattern, call.syntax, call.ignores_case);
        if (!required || pattern.find('\0') != std::string::npos)
            return {};
        texts.insert(texts.end(), required->begin(), required->end());
    }
    // Unicode has more forms of i, k and s.
    if (call.ignores_case)
        texts.insert(texts.end(), {"\u0130", "\u0131", "\u212A", "\u017F"});
    // A zero byte makes grep take the file for binary.
    if (!call.takes_all_as_text)
        texts.emplace_back(1, '\0');
    return texts;
}

bool is_surely_valid(const grep_call& call) {
    return call.syntax == pattern_syntax::fixed ||
           std::ranges::all_of(call.patterns, [](std::string pattern) {
               for (std::size_t at = 0; (at = pattern.find("\\.")) != std::string::npos;)
                   pattern.erase(at, 2);
               return pattern.find_first_of("\\[]*+?(){}") == std::string::npos;
           });
}

/// As zgrep does, it adds the suffix to a name that lacks it.
std::string path_for(const std::string& name) {
    return !posix::facts_of(name) && posix::facts_of(name + ".aifv") ? name + ".aifv" : name;
}

void say(const std::string& name, const std::string& what) {
    std::cerr << "aifvgrep: " + escaped(name == "-" ? "stdin" : name) + ": " + escaped(what) + '\n';
}

} // namespace

searcher::searcher(grep_call call)
    : call_(std::move(call)), texts_(texts_to_find(call_)),
      has_checked_(is_surely_valid(call_) && !call_.needs_all_lines) {
    reader_for(lines::all, 1);
}

log_reader& searcher::reader_for(lines wanted, unsigned threads) {
    if (const auto made = readers_.find({wanted, threads}); made != readers_.end())
        return made->second;
    log_query query = call_.reading;
    query.decoding.threads = threads;
    query.needs_lines = query.files_apart = true;
    query.on_notice = std::ref(on_notice_);
    if (wanted == lines::likely) {
        query.decoding.match = texts_;
        query.decoding.ignore_case = call_.ignores_case;
        query.context = keeps_places() ? std::optional(call_.context.value_or(0)) : std::nullopt;
    }
    return readers_.emplace(std::pair(wanted, threads), std::move(query)).first->second;
}

int searcher::run() {
    if (call_.shows_places && !(call_.reading.since.empty() && call_.reading.until.empty()))
        std::cerr << "aifvgrep: line numbers and offsets count only the records of the range\n";
    const file_walk walk{
        call_.reading.rotated, [this](const std::string& path) { return search_found(path); },
        [this](const std::string& path, std::error_code cause) { fail_to_open(path, cause); }};
    if (call_.files.empty())
        walk.go_through({});
    if (call_.reading.rotated)
        put_logs_first(call_.files);
    for (const std::string& name : call_.files) {
        std::error_code unknown;
        const fs::file_status status = name == "-" ? fs::file_status() : fs::status(name, unknown);
        is_walking_ = call_.is_recursive && fs::is_directory(status);
        if (is_walking_)
            walk.go_through(name);
        else if (!fs::exists(status) || wants(name))
            search(name);
        if (is_settled())
            break;
    }
    if (!has_match_)
        for (const auto& [name, note] : empty_ranges_.all())
            say(name, note);
    if (!has_checked_) { // no file has been searched, but grep may have something to say of the
                         // call
        call_.command.emplace_back("-q");
        std::optional<grep_process> grep;
        begin(grep, "-");
        end(grep);
    }
    if (has_match_ && call_.is_quiet && trouble_ < 126)
        return 0;
    return trouble_ != 0 ? trouble_ : has_match_ ? 0 : 1;
}

/// With --rotated, the rules for "app.log" hold for "app.log.aifv" too.
bool searcher::wants(const std::string& name) const {
    const std::string plain = call_.reading.rotated && name.ends_with(".aifv")
                                  ? fs::path(name).replace_extension().string()
                                  : name;
    return !call_.names.excludes(name) && !call_.names.excludes(plain) &&
           (call_.names.wants(name) || call_.names.wants(plain));
}

/// Returns false once the outcome is settled.
bool searcher::search_found(const std::string& path) {
    const std::string name = fs::path(path).filename().string();
    const std::optional<std::string> log =
        call_.reading.rotated ? detail::log_name_of(name) : std::nullopt;
    if (log && call_.names.excludes(*log))
        return true;
    // A log is searched under its own name even if it has no live file.
    if (log && !searched_.contains(fs::path(path).lexically_normal())) {
        const fs::path plain = fs::path(path).replace_filename(*log);
        const fs::path live = name.ends_with(".aifv") ? fs::path(plain) += ".aifv" : plain;
        if (!posix::facts_of(path_for(plain.string())) && wants(live.filename().string())) {
            search_log(live.string());
            searched_.insert(live.lexically_normal());
        }
    }
    if (!is_settled() && wants(name) && !is_dictionary_file(path))
        search(path);
    return !is_settled();
}

void searcher::search(const std::string& name) {
    const bool is_stdin = name == "-";
    const auto input =
        is_stdin ? posix::facts_of(STDIN_FILENO, nullptr) : posix::facts_of(path_for(name));
    const auto output = posix::facts_of(STDOUT_FILENO, nullptr);
    if (input && output && input->is_regular && input->is_same_file(*output) && !call_.is_quiet &&
        !call_.lists_names)
        fail(name, "input file is also the output");
    else if (call_.reading.rotated && !is_stdin)
        search_log(path_for(name));
    else
        search_file(name);
}

void searcher::begin(std::optional<grep_process>& grep, const std::string& name) {
    grep.emplace(call_, name, has_match_);
    // It starts beside the search, and tells if the pattern is wrong.
    if (!std::exchange(has_checked_, true) || call_.speaks_without_input)
        grep->start();
}

void searcher::end(std::optional<grep_process>& grep) {
    const int status = grep ? grep->finish() : 1;
    grep.reset();
    has_match_ = has_match_ || status == 0;
    trouble_ = std::max(trouble_, status > 1 ? status : 0);
}

void searcher::fail(const std::string& name, const std::string& why) {
    if (!(has_match_ && call_.is_quiet))
        say(name, why);
    trouble_ = std::max(trouble_, 2);
}

void searcher::fail_to_open(const std::string& name, std::error_code cause) {
    if (!call_.hides_errors)
        say(name, cause.message());
    trouble_ = std::max(trouble_, 2);
}

void searcher::tell(const std::string& name, const log_notice& notice) {
    const bool is_hushed =
        (call_.is_quiet || call_.hides_errors) && notice.text.starts_with(detail::empty_range_note);
    if (is_hushed || empty_ranges_.hold(name, notice))
        return;
    if (notice.is == log_notice::weight::warning)
        fail(name, notice.text);
    else if (notice.is == log_notice::weight::note)
        say(name, notice.text);
}

void searcher::search_file(const std::string& name) {
    std::optional<grep_process> grep;
    begin(grep, name);
    on_notice_ = [&](const log_notice& notice) { tell(name, notice); };
    posix::file file;
    try {
        file = name == "-" ? posix::file::duplicate_of(STDIN_FILENO)
                           : posix::file(path_for(name), O_RDONLY);
        if (S_ISDIR(file.status().st_mode))
            throw std::system_error(EISDIR, std::generic_category());
    } catch (const std::system_error& cause) {
        end(grep);
        return fail_to_open(name, cause.code());
    }
    try {
        feed_file(name, file, grep.value());
        end(grep);
    } catch (const std::system_error& failure) {
        end(grep);
        fail(name, failure.what());
    }
}

void searcher::feed_file(const std::string& name, const posix::file& file, grep_process& grep) {
    const bool can_reread = file.facts().is_regular && ::lseek(file.descriptor(), 0, SEEK_CUR) == 0;
    const unsigned threads = may_decode_to_much(file) ? usual_threads() : 1;
    const auto open = [&](lines wanted) -> log_reader& {
        log_reader& reader = reader_for(wanted, threads);
        if (can_reread && name != "-") // its name may tell that it is damaged
            reader.open(path_for(name));
        else
            reader.open_descriptor(file.descriptor());
        return reader;
    };
    if (!texts_.empty() && can_reread && feed_likely_lines(open(lines::likely), grep))
        return;
    log_reader& reader = open(lines::all);
    for (std::string_view text; !(text = reader.read()).empty() && grep.feed(text);) {
    }
}

/// Returns false, with nothing fed, if grep has to see the file as it is. So the first lines are
/// held back.
bool searcher::feed_likely_lines(log_reader& reader, grep_process& grep) const {
    const std::size_t most_held =
        call_.takes_all_as_text || call_.is_quiet ? 0 : std::size_t{1} << 20;
    std::string held;
    bool has_fed = false;
    const auto feed_held = [&] { return has_fed = true, grep.feed(std::exchange(held, {})); };
    try {
        std::uint64_t next_line = 1;
        for (std::string_view text; !(text = reader.read()).empty();) {
            if (!has_fed && most_held != 0 && text.find('\0') != std::string_view::npos)
                return false;
            if (keeps_places()) {
                std::uint64_t gap = std::min(reader.line_number() - next_line,
                                             call_.numbers_lines ? ~std::uint64_t{0} : 1);
                next_line = reader.line_number() +
                            static_cast<std::uint64_t>(std::ranges::count(text, '\n'));
                for (constexpr std::size_t part = std::size_t{4} << 20; gap > part; gap -= part)
                    if (held.append(part, '\n'); !feed_held())
                        return true;
                held.append(static_cast<std::size_t>(gap), '\n');
            }
            held += text;
            if (held.size() > (has_fed ? std::min<std::size_t>(most_held, 65536) : most_held) &&
                !feed_held())
                return true;
        }
    } catch (const error& failure) {
        if (!has_fed && failure.kind() == error_kind::over_limit) // a line that only grep can take
            return false;
        feed_held();
        throw;
    }
    feed_held();
    return true;
}

/// One reader goes through all its files, since a record may run from one into the next. It numbers
/// their lines as one text, so where grep is to do that it gets them all.
void searcher::search_log(const std::string& name) {
    if (searched_.contains(fs::path(name).lexically_normal()))
        return;
    log_reader& reader =
        reader_for(texts_.empty() || keeps_places() ? lines::all : lines::likely, usual_threads());
    // What this log leaves out, a walk that takes every file will come to.
    on_notice_ = [&](const log_notice& notice) {
        if (!is_walking_ || !call_.names.empty() ||
            notice.text.find(" is not read") == std::string::npos)
            tell(name, notice);
    };
    try {
        reader.open(name);
    } catch (const std::system_error& cause) {
        return fail_to_open(name, cause.code());
    }
    std::optional<grep_process> grep;
    fs::path current;
    // The reader tells of each file as it starts on it.
    on_notice_ = [&](const log_notice& notice) {
        tell(reader.path().string(), notice);
        if (notice.is != log_notice::weight::detail || reader.path() == current)
            return;
        end(grep);
        current = reader.path();
        if (!is_settled() && searched_.insert(current.lexically_normal()).second &&
            !call_.names.excludes(current.filename().string()))
            begin(grep, current.string());
    };
    try {
        for (std::string_view text; !is_settled() && !(text = reader.read()).empty();)
            if (grep && !grep->feed(text))
                end(grep);
        end(grep);
    } catch (const std::system_error& failure) {
        end(grep);
        searched_.insert(reader.path().lexically_normal());
        fail(reader.path().string(), failure.what());
    }
}

} // namespace aifv::cli
