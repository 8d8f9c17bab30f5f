#pragma once

#include "support/foreign_files.hpp"
#include "support/timed_logs.hpp"
#include "unit/log_fixtures.hpp"

#include <fcntl.h>
#include <sys/stat.h>

namespace aifv::test {

inline void set_time_of(const std::filesystem::path& path, std::int64_t seconds) {
    const std::array<timespec, 2> times{{{seconds, 0}, {seconds, 0}}};
    ::utimensat(AT_FDCWD, path.c_str(), times.data(), 0);
}

inline void append_to(const std::filesystem::path& path, std::string_view text) {
    std::ofstream(path, std::ios::binary | std::ios::app) << text;
}

/// What a followed log has now.
inline std::string news_of(log_reader& reader) {
    std::string all;
    for (std::string_view text; !(text = reader.read()).empty();)
        all += text;
    return all;
}

/// Compressed as the suffix of its name says.
inline std::string packed_for(const std::filesystem::path& name, std::string_view text) {
    for (const foreign_format& format : foreign_formats)
        if (name.extension() == format.suffix)
            return format.pack(text);
    return name.extension() == ".aifv" ? pack(text, {.level = 1, .segment_size = 700})
                                       : std::string(text);
}

/// All that a user would see of one reading.
struct answer {
    std::string text;
    std::string messages; ///< Each after the name of its file, on a line of its own.

    answer(const std::filesystem::path& log, log_query query) {
        std::optional<log_reader> reader;
        const auto say = [&](const std::string& what) {
            messages += reader.value().path().filename().string() + ": " + what + '\n';
        };
        query.on_notice = [&](const log_notice& notice) {
            if (notice.is != log_notice::weight::detail)
                say(notice.text);
        };
        query.decoding.on_gap = [&](const gap& skipped) { say(skipped.cause); };
        reader.emplace(query);
        try {
            reader->open(log);
            for (std::string_view more; !(more = reader->read()).empty();)
                text += more;
        } catch (const std::system_error& failure) {
            say(failure.what());
        }
    }
};

} // namespace aifv::test
