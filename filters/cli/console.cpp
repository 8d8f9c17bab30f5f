#include "cli/console.hpp"

#include <iomanip>
#include <iostream>
#include <sstream>

#include <unistd.h>

namespace aifv::cli {
namespace {

using namespace std::chrono_literals;

struct character {
    std::uint32_t code = 0;
    std::size_t size = 1;
    bool valid = true;

    /// Controls, and the marks that reorder text on a screen.
    [[nodiscard]] bool is_control() const {
        return code < 0x20 || (code >= 0x7F && code < 0xA0) || (code >= 0x2028 && code <= 0x202E) ||
               (code >= 0x2066 && code <= 0x2069);
    }
};

character first_character(std::string_view text) {
    const auto lead = static_cast<unsigned char>(text[0]);
    const character broken{lead, 1, false};
    if (lead < 0x80)
        return {lead};
    const std::size_t size = lead >= 0xF0 ? 4 : lead >= 0xE0 ? 3 : 2;
    if (lead < 0xC2 || lead > 0xF4 || text.size() < size)
        return broken;
    std::uint32_t code = lead & 0x7FU >> size;
    for (const char next : text.substr(1, size - 1)) {
        if ((next & 0xC0) != 0x80)
            return broken;
        code = code << 6 | (next & 0x3FU);
    }
    const std::uint32_t least = size == 4 ? 0x10000 : size == 3 ? 0x800 : 0x80;
    return code < least || code > 0x10FFFF || code >> 11 == 0xD800 >> 11 ? broken
                                                                         : character{code, size};
}

template <class Write>
std::string rewritten(std::string_view text, Write write) {
    std::ostringstream out;
    out << std::hex << std::setfill('0');
    while (!text.empty()) {
        const character next = first_character(text);
        write(out, next, text.substr(0, next.size));
        text.remove_prefix(next.size);
    }
    return out.str();
}

} // namespace

std::string escaped(std::string_view text) {
    return rewritten(text, [](std::ostream& out, character next, std::string_view bytes) {
        if (next.valid && !next.is_control())
            out << (next.code == '\\' ? "\\" : "") << bytes;
        else
            for (const unsigned char byte : bytes)
                out << "\\x" << std::setw(2) << unsigned{byte};
    });
}

std::string json_string(std::string_view text) {
    return '"' +
           rewritten(text,
                     [](std::ostream& out, character next, std::string_view bytes) {
                         if (next.valid && !next.is_control())
                             out << (next.code == '\\' || next.code == '"' ? "\\" : "") << bytes;
                         else
                             out << "\\u" << std::setw(4) << (next.valid ? next.code : 0xFFFD);
                     }) +
           '"';
}

std::string saving(std::uint64_t compressed, std::uint64_t original) {
    std::ostringstream out;
    out << std::fixed << std::setprecision(1) << std::setw(5)
        << (original == 0
                ? 0
                : 100 - 100 * static_cast<double>(compressed) / static_cast<double>(original))
        << '%';
    return out.str();
}

void console::fail(std::string_view name, std::string_view why) {
    status_ = 1;
    erase_progress();
    std::cerr << "aifv: " + escaped(name) + ": " + escaped(why) + '\n';
}

void console::warn(std::string_view name, std::string_view why) {
    status_ = status_ == 0 ? 2 : status_;
    note(name, why);
}

void console::note(std::string_view name, std::string_view what) {
    erase_progress();
    if (level_ != verbosity::quiet)
        std::cerr << "aifv: " + escaped(name) + ": " + escaped(what) + '\n';
}

void console::report(std::string_view name, std::string_view what) {
    erase_progress();
    if (level_ == verbosity::verbose)
        std::cerr << escaped(name) + ":\t" + escaped(what) + '\n';
}

void console::start_progress(std::string_view name, std::uint64_t total) {
    if (level_ == verbosity::quiet || ::isatty(STDERR_FILENO) == 0)
        return;
    subject_ = escaped(name.substr(name.size() - std::min<std::size_t>(name.size(), 50)));
    total_ = total;
    next_update_ = std::chrono::steady_clock::now() + 1s;
}

void console::show_progress(std::uint64_t done) {
    if (!next_update_ || std::chrono::steady_clock::now() < *next_update_)
        return;
    next_update_ = std::chrono::steady_clock::now() + 250ms;
    progress_shown_ = true;
    const std::string share =
        total_ == 0
            ? ""
            : " (" + std::to_string(std::min<std::uint64_t>(100, 100 * done / total_)) + "%)";
    std::cerr << '\r' + subject_ + ": " + std::to_string(done >> 20) + " MiB" + share + "\x1B[K";
}

void console::end_progress() {
    erase_progress();
    next_update_.reset();
}

void console::erase_progress() {
    if (progress_shown_)
        std::cerr << "\r\x1B[K";
    progress_shown_ = false;
}

} // namespace aifv::cli
