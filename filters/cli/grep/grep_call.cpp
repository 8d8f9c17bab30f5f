#include "cli/grep/grep_call.hpp"

#include "cli/dictionary_file.hpp"

#include <charconv>
#include <deque>
#include <iostream>
#include <sstream>

namespace aifv::cli {
namespace {

/// Whether the flag is one of these. A long one that ends in '*' stands for all that start so,
/// since grep takes any clear start of a name.
bool is_among(std::string_view flag, std::string_view names) {
    for (std::size_t end = 0; end != std::string_view::npos; names.remove_prefix(end + 1)) {
        const std::string_view name = names.substr(0, end = names.find(' '));
        if (name.ends_with('*') ? flag.starts_with(name.substr(0, name.size() - 1)) : flag == name)
            return true;
    }
    return false;
}

bool takes_value(std::string_view flag) {
    return is_among(flag, "-A -B -C -D -X -d -e -f -m --a* --be* --binary-* --con* --dev* --file "
                          "--g* --la* --m* --reg* --exclude --inc* --since --until --time-after "
                          "--time-format --dictionary");
}

class call_parser {
public:
    std::optional<grep_call> parse(std::deque<std::string> words) {
        const char* const other_grep = std::getenv("GREP");
        std::istringstream program(other_grep != nullptr ? other_grep : "");
        for (std::string word; program >> word;)
            call_.command.push_back(word);
        call_.needs_all_lines = !call_.command.empty();
        if (call_.command.empty())
            call_.command.emplace_back("grep");

        for (bool has_flags = true; !words.empty() && !has_answered_;) {
            const std::string word = std::move(words.front());
            words.pop_front();
            if (has_flags && word == "--") {
                has_flags = false;
            } else if (has_flags && word.size() > 1 && word[0] == '-') {
                take_flag(word, words);
            } else {
                call_.files.push_back(word);
                has_flags = has_flags && std::getenv("POSIXLY_CORRECT") == nullptr;
            }
        }
        if (has_answered_)
            return std::nullopt;
        if (!has_pattern_ && call_.files.empty())
            throw std::invalid_argument("the pattern is missing; try 'aifvgrep --help'");
        if (!has_pattern_) {
            add("-e", call_.files.front());
            call_.files.erase(call_.files.begin());
        }
        if (call_.files.empty() && !call_.is_recursive)
            call_.files.emplace_back("-");
        std::error_code unknown;
        const bool may_be_many =
            call_.files.size() != 1 || (call_.reading.rotated && call_.files[0] != "-") ||
            (call_.is_recursive && std::filesystem::is_directory(call_.files[0], unknown));
        if (may_be_many && !call_.hides_names)
            call_.command.emplace_back("-H");
        if (call_.context && !counts_ && !call_.lists_names && !call_.is_quiet)
            call_.group_separator = group_separator_;
        return std::move(call_);
    }

private:
    void take_flag(const std::string& word, std::deque<std::string>& words) {
        const bool is_long = word.starts_with("--");
        const std::size_t size =
            is_long ? word.find('=')
                    : std::max<std::size_t>(word.find_first_not_of("0123456789", 1), 2);
        const std::string flag = word.substr(0, size);
        const std::string rest = word.substr(flag.size());
        if (is_long && !rest.empty()) {
            add(flag, rest.substr(1));
        } else if (!takes_value(flag)) {
            if (rest.starts_with('-'))
                throw std::invalid_argument(word + ": invalid option");
            add(flag, std::nullopt);
            if (!rest.empty())
                words.push_front('-' + rest);
        } else if (!rest.empty()) {
            add(flag, rest);
        } else if (words.empty()) {
            throw std::invalid_argument(flag + " needs a value");
        } else {
            add(flag, words.front());
            words.pop_front();
        }
    }

    /// Returns false if the flag is for grep.
    bool take_own(const std::string& flag, const std::optional<std::string>& value) {
        log_query& reading = call_.reading;
        if (is_among(flag, "-r --rec* --rotated")) {
            if (value)
                throw std::invalid_argument(flag + " takes no value");
            (flag == "--rotated" ? reading.rotated : call_.is_recursive) = true;
        } else if (flag == "--dictionary" ||
                   (flag == "-D" && !is_among(value.value(), "read skip"))) {
            // With those two words, -D is grep's --devices.
            reading.decoding.dictionary = read_dictionary_file(value.value());
        } else if (is_among(flag, "--exclude --inc*")) {
            call_.names.add(value.value(), flag != "--exclude");
        } else if (is_among(flag, "--since --until --time-after --time-format")) {
            if (value.value().empty())
                throw std::invalid_argument(flag + " needs a value");
            (flag == "--since"        ? reading.since
             : flag == "--until"      ? reading.until
             : flag == "--time-after" ? reading.time_after
                                      : reading.time_format) = *value;
        } else {
            return false;
        }
        return true;
    }

    /// For what has to be printed between two files' groups, as one grep would.
    void note_style(const std::string& flag, const std::optional<std::string>& value) {
        if (is_among(flag, "--g* --no-g*"))
            group_separator_ = value;
        if (is_among(flag, "--col*")) {
            std::string when = value.value_or("auto");
            std::ranges::transform(when, when.begin(), [](char letter) { return letter | ' '; });
            call_.colours_always = is_among(when, "always yes force");
            call_.colours_on_terminal = is_among(when, "auto tty if-tty");
        }
        counts_ = counts_ || is_among(flag, "-c --cou*");
        call_.shows_places = call_.shows_places || is_among(flag, "-n -b --line-n* --by*");
    }

    void add(const std::string& flag, std::optional<std::string> value) {
        if (take_own(flag, value))
            return;
        note_style(flag, value);
        if (is_among(flag, "-d -R -z -Z --der* --di* --exc* --nu*"))
            throw std::invalid_argument(flag + ": option not supported");
        if (is_among(flag, "--h* -V --v*")) {
            std::cout
                << (flag.starts_with("--h")
                        ? "Usage: aifvgrep [OPTION]... [-e] PATTERN [FILE]...\n"
                          "Run grep on each FILE, decompressed if it is compressed. The "
                          "options are those of grep, with\n"
                          "-r, --include and --exclude, but without -d, -R, -z, -Z, "
                          "--exclude-dir and --exclude-from. Also:\n"
                          "  -D, --dictionary=FILE  Read what was written with this dictionary\n"
                          "  --rotated          Search each log's rotated files too, oldest first\n"
                          "  --since=TIME       Search only the records from TIME on\n"
                          "  --until=TIME       Search only the records up to TIME\n"
                          "  --time-after=TEXT  Take the time that follows TEXT as a record's own\n"
                          "  --time-format=FORMAT  Read times that are spelt so, in strptime's "
                          "terms\n"
                        : "aifv " AIFV_VERSION "\n");
            has_answered_ = true;
        } else if (is_among(flag, "-e --reg*")) {
            add_patterns(value.value());
        } else if (is_among(flag, "-f --file")) {
            value = read_patterns(value.value());
        } else if (flag[1] >= '0' && flag[1] <= '9') {
            add_context(flag.substr(1));
        } else if (is_among(flag, "-A -B -C --a* --be* --con*")) {
            add_context(value.value());
        } else {
            note(flag, value.has_value());
        }
        if (flag.starts_with("--") && value) {
            call_.command.push_back(flag + '=' + *value);
        } else {
            call_.command.push_back(flag);
            if (value)
                call_.command.push_back(*value);
        }
    }

    void note(const std::string& flag, bool has_value) {
        const auto is = [&](std::string_view names) { return is_among(flag, names); };
        constexpr std::array syntaxes{"-F --fixed-strings", "-G --basic-regexp",
                                      "-E --extended-regexp", "-P --perl-regexp"};
        if (const auto* const syntax = std::ranges::find_if(syntaxes, is);
            syntax != syntaxes.end()) {
            call_.syntax = static_cast<pattern_syntax>(syntax - syntaxes.begin());
            call_.needs_all_lines =
                call_.needs_all_lines || std::exchange(has_syntax_, true) || has_value;
            return;
        }
        bool is_known = false;
        const auto set_if = [&](bool& field, std::string_view names) {
            is_known = is_known || is(names);
            field = field || is(names);
        };
        set_if(call_.ignores_case, "-i -y --ignore-case");
        set_if(call_.numbers_lines, "-n --line-number");
        set_if(call_.lists_names, "-l -L --files-with*");
        set_if(call_.hides_names, "-h --no-f*");
        set_if(call_.hides_errors, "-s --no-messages");
        set_if(call_.is_quiet, "-q --quiet --silent");
        set_if(call_.takes_all_as_text, "-a --text");
        set_if(call_.speaks_without_input, "-c --count -L --files-witho* -m --max-count --color "
                                           "--colour --label --group-separator");
        call_.speaks_without_input = call_.speaks_without_input || has_value;
        call_.needs_all_lines =
            call_.needs_all_lines ||
            !(is_known || is("-H -o -w -x --with-filename --only-matching --word-regexp "
                             "--line-regexp --line-buffered --no-group-separator"));
    }

    void add_context(const std::string& digits) {
        std::uint64_t lines = 0;
        const auto [end, fault] =
            std::from_chars(digits.data(), digits.data() + digits.size(), lines);
        call_.needs_all_lines =
            call_.needs_all_lines || fault != std::errc{} || *end != 0 || lines > 100'000;
        call_.context = std::max(lines, call_.context.value_or(0));
    }

    void add_patterns(std::string_view lines) {
        has_pattern_ = true;
        for (std::size_t end = 0; end != std::string_view::npos; lines.remove_prefix(end + 1))
            call_.patterns.emplace_back(lines.substr(0, end = lines.find('\n')));
    }

    /// Returns the name that grep is to read them by. Each file gets a grep of its own, and a pipe
    /// can be read only once.
    std::string read_patterns(const std::string& path) {
        std::string lines;
        bool can_be_read_again = false;
        try {
            const posix::file file =
                path == "-" ? posix::file::duplicate_of(STDIN_FILENO) : posix::file(path, O_RDONLY);
            can_be_read_again =
                file.facts().is_regular && path != "-" && !path.starts_with("/dev/");
            std::array<char, 4096> chunk{};
            while (const std::size_t size = file.read(chunk))
                lines.append(chunk.data(), size);
        } catch (const std::system_error& cause) {
            throw std::runtime_error(path + ": " + cause.code().message());
        }
        has_pattern_ = true;
        if (!lines.empty())
            add_patterns(
                std::string_view(lines).substr(0, lines.size() - (lines.ends_with('\n') ? 1 : 0)));
        if (can_be_read_again)
            return path;
        std::string name = (std::filesystem::temp_directory_path() / "aifvgrep.XXXXXX").string();
        const posix::file& copy = call_.pattern_files.emplace_back(
            posix::system_call([&] { return ::mkstemp(name.data()); }));
        ::unlink(name.c_str());
        copy.write(std::as_bytes(std::span(lines)));
        return "/dev/fd/" + std::to_string(copy.descriptor());
    }

    grep_call call_;
    std::optional<std::string> group_separator_ = "--";
    bool counts_ = false;
    bool has_pattern_ = false;
    bool has_syntax_ = false;
    bool has_answered_ = false;
};

} // namespace

std::optional<grep_call> parse_grep_call(std::span<char*> arguments) {
    return call_parser().parse({arguments.begin() + 1, arguments.end()});
}

} // namespace aifv::cli
