#include "cli/train.hpp"

#include "cli/dictionary_file.hpp"
#include "cli/replacement.hpp"
#include "cli/transfer.hpp"
#include "stream/format/dictionary_name.hpp"

#include <algorithm>

namespace aifv::cli {
namespace {

namespace fs = std::filesystem;

/// Keeps a text of any size within a limit: whenever that is reached, every other part is dropped.
class thinned_text {
public:
    void add(std::string_view text) {
        while (!text.empty()) {
            // A part ends with a line, if one ends soon enough.
            const std::size_t wanted = part_size - std::min(part_size, last_.size());
            const std::size_t most = std::min(text.size(), 2 * part_size - last_.size());
            const std::size_t feed = text.substr(0, most).find('\n', wanted);
            const std::size_t size = feed == std::string_view::npos ? most : feed + 1;
            last_ += text.substr(0, size);
            text.remove_prefix(size);
            if (feed != std::string_view::npos || last_.size() == 2 * part_size)
                end_part();
        }
    }

    [[nodiscard]] std::string joined() const {
        std::string all;
        for (const std::string& part : parts_)
            all += part;
        return all += last_;
    }

private:
    static constexpr std::size_t part_size = std::size_t{128} << 10;
    static constexpr std::size_t most_parts = 512;

    void end_part() {
        if (count_++ % step_ == 0)
            parts_.push_back(last_);
        last_.clear();
        if (parts_.size() < most_parts)
            return;
        for (std::size_t at = 1; at < most_parts / 2; ++at)
            parts_[at].swap(parts_[2 * at]);
        parts_.resize(most_parts / 2);
        step_ *= 2;
    }

    std::vector<std::string> parts_;
    std::string last_;
    std::uint64_t count_ = 0; ///< Of all parts so far, of which one in step_ is kept.
    std::uint64_t step_ = 1;
};

class sample_reader {
public:
    sample_reader(const options& chosen, console& messages)
        : is_recursive_(chosen.recursive),
          reader_({.decoding = chosen.coding,
                   .ends_last_line = false,
                   .reads_plain = true,
                   .on_notice = [&](const log_notice& notice) { tell(messages, name_, notice); }}) {
    }

    void add(const std::string& name) {
        if (std::error_code unknown; !is_recursive_ || !fs::is_directory(name, unknown))
            return add_file(name);
        std::vector<fs::path> below;
        for (const fs::directory_entry& entry : fs::recursive_directory_iterator(name))
            if (entry.is_regular_file() && !is_dictionary_file(entry.path().string()))
                below.push_back(entry.path());
        std::ranges::sort(below);
        for (const fs::path& path : below)
            add_file(path.string());
    }

    [[nodiscard]] std::string text() const { return text_.joined(); }
    /// A dictionary holds its samples' text, so it gets no permission that one of them lacks.
    [[nodiscard]] mode_t mode() const { return mode_ | S_IRUSR | S_IWUSR; }

private:
    void add_file(const std::string& name) {
        name_ = name == "-" ? "stdin" : name;
        try {
            const posix::file file =
                name == "-" ? posix::file::duplicate_of(STDIN_FILENO) : posix::file(name, O_RDONLY);
            const mode_t mode = file.status().st_mode;
            if (S_ISDIR(mode))
                throw std::runtime_error("is a directory; -r takes the files in it");
            if (::isatty(file.descriptor()) != 0)
                throw std::runtime_error("a sample is not read from a terminal");
            if (S_ISREG(mode))
                mode_ &= mode;
            reader_.open_descriptor(file.descriptor());
            // Each file may be one message, and is not to run into the next.
            text_.add(std::exchange(is_in_mid_line_, false) ? "\n" : "");
            for (std::string_view text; !(text = reader_.read()).empty();
                 is_in_mid_line_ = text.back() != '\n')
                text_.add(text);
        } catch (const std::runtime_error& failure) {
            throw std::runtime_error(name_ + ": " + failure.what());
        }
    }

    bool is_recursive_;
    std::string name_;
    log_reader reader_;
    thinned_text text_;
    bool is_in_mid_line_ = false;
    mode_t mode_ = 0666;
};

/// Even -f overwrites only a dictionary or an empty file: in `--train *.log` the target is a log.
void check_overwriting(const options& chosen) {
    const std::string& target = chosen.train_to;
    const std::optional<posix::file_facts> taken = posix::facts_of(target);
    const auto refuse = [&](const char* reason) { throw std::runtime_error(target + reason); };
    if (taken && !taken->is_regular)
        refuse(": is not a regular file; --train=- prints the dictionary");
    const bool holds_one = is_dictionary_file(target);
    if (taken && taken->size != 0 && !holds_one)
        refuse(": already exists, and is no dictionary; not overwritten");
    const dictionary& in_use = chosen.coding.dictionary;
    if (holds_one && in_use && read_dictionary_file(target).id() == in_use.id())
        refuse(": is the dictionary in use; give the new one another name");
    if (std::error_code unknown; !chosen.force && fs::exists(fs::symlink_status(target, unknown)))
        refuse(": already exists; -f overwrites it");
}

} // namespace

void train_dictionary(const options& chosen, console& messages) {
    const std::string& target = chosen.train_to;
    if (target != "-")
        check_overwriting(chosen);
    if (target == "-" && !chosen.force && ::isatty(STDOUT_FILENO) != 0)
        throw std::runtime_error("a dictionary is not written to a terminal; -f forces it");
    sample_reader samples(chosen, messages);
    for (const std::string& name : chosen.files)
        samples.add(name);
    const std::string text = samples.text();
    const std::vector<std::byte> bytes = train(std::as_bytes(std::span(text)));
    try {
        if (target == "-") {
            posix::file::duplicate_of(STDOUT_FILENO).write(bytes);
        } else {
            replacement output(target);
            output.file().write(bytes);
            output.commit_new(samples.mode(), chosen.force, chosen.syncs);
        }
    } catch (const std::system_error& cause) {
        throw std::runtime_error(target + ": " + cause.code().message());
    }
    messages.report(target, "dictionary " + detail::dictionary_name(dictionary(bytes).id()) + ", " +
                                std::to_string(bytes.size()) + " bytes");
}

} // namespace aifv::cli
