#pragma once

// Reading a log as people do: while it is written, across its rotated files, and by time. POSIX
// only.

#include <aifv/detail/requirements.hpp>
#ifdef AIFV_HAS_CXX20

#include <aifv/archive.hpp>

#include <filesystem>
#include <optional>
#include <string_view>

namespace aifv {

/// The k-th of n near-equal shares, counted from 1 and cut after line feeds.
struct log_share {
    std::uint32_t k = 1;
    std::uint32_t n = 1;
};

struct log_notice {
    enum class weight : std::uint8_t {
        detail,  ///< Such as which time was taken.
        note,    ///< Such as that the file was replaced, or that no record lies in the range.
        warning, ///< Lines are missing, or may be.
    };

    weight is = weight::note;
    std::string text;
};

/// What is wanted of a log. First `tail`, `range` or `share` picks a part, then the times pick
/// records from that, and last params::match picks lines.
struct log_query {
    params decoding{};
    std::optional<std::uint64_t> tail{};
    std::optional<byte_range> range{};
    std::optional<log_share> share{};
    bool follow = false;  ///< As `tail -F` does, but only until `until` has passed.
    bool rotated = false; ///< The log's rotated files come first, as one text with it.

    /// Both ends are included. Each is empty, or a time as for the command's --since.
    std::string since{};
    std::string until{};
    std::string time_after{}; ///< The text before a record's time, where that is in doubt.

    /// With params::match: so many lines before and after each match too, with line numbers.
    std::optional<std::uint64_t> context{};
    /// Whether params::match gives a last line the line feed that it lacks, as grep does.
    bool ends_last_line = true;
    /// Whether a file that is not ours is read, or is an error_kind::not_aifv. With `rotated` it
    /// always is read.
    bool reads_plain = true;
    /// Makes UTF-16 and the like an error_kind::not_searchable, as any search does.
    bool needs_lines = false;
    std::function<void(const log_notice&)> on_notice{};
    /// Wherever plain files are read: whether those of gzip, zstd and xz are decoded, and those of
    /// bzip2 and the like are an error. Otherwise they count as plain.
    bool reads_foreign = true;
    /// With `rotated`: takes the files one by one, as grep would. No line that is searched runs
    /// from one into the next, and a fault in one is only a warning.
    bool files_apart = false;
    /// With `since` or `until`: a spelling of times that cannot be guessed, in strptime's terms.
    std::string time_format{};
};

/// One file of a log, where it is not to be opened by name, as on a server.
struct log_input {
    random_access_input data;
    /// For workers that share the file: a stretch of its bytes. The reader gives the lines, or with
    /// times the records, of the segments that start there, and reads little else. Stretches that
    /// join up give each line once. A plain file belongs to the stretch that starts it.
    byte_range stretch{};
    bool is_live = false; ///< Whether a writer holds it, so that it may have no end yet.
    std::optional<std::int64_t> changed{}; ///< In seconds since 1970. Without it, now.
};

/// A file that a writer still holds is read up to its last flush. One that was cut, or whose writer
/// died, is an error_kind::truncated after its last whole block.
class AIFV_API log_reader {
public:
    /// Throws std::invalid_argument, as for a time that it cannot read.
    explicit log_reader(log_query query);
    /// The same, and then open().
    log_reader(const std::filesystem::path& path, log_query query);
    explicit log_reader(const std::filesystem::path& path) : log_reader(path, {}) {}
    log_reader(log_reader&&) noexcept;
    log_reader& operator=(log_reader&&) noexcept;
    ~log_reader();

    /// Starts on a log, and keeps its memory. Throws std::system_error.
    void open(const std::filesystem::path& path);
    /// The same for an open file or pipe, of which it makes a copy. That has no rotated files.
    void open_descriptor(int descriptor);

    /// The same for any other input. Throws std::invalid_argument if the query picks a part, or
    /// follows.
    void open(log_input input);

    /// The next text, which lasts until the next call. It is empty once at_end(), and while a
    /// followed file has nothing new. Throws aifv::error or std::system_error after all that came
    /// before the fault, and keeps throwing it.
    std::string_view read();
    [[nodiscard]] bool at_end() const;

    /// With log_query::context: the number of the first line that read() has just returned. The
    /// others follow it without a gap. It counts from 1, among the lines that were searched.
    [[nodiscard]] std::uint64_t line_number() const;
    /// The file that it is reading, which may be a rotated one. Empty for a descriptor.
    [[nodiscard]] const std::filesystem::path& path() const;
    /// How far it has got in that file.
    [[nodiscard]] std::uint64_t position() const;

private:
    struct state;
    std::unique_ptr<state> state_;
};

/// Whether a log writer, or the command, has this open file open for writing. It leaves all locks
/// as they are, and another program's do not count.
AIFV_API bool is_being_written(int descriptor);

} // namespace aifv

#endif
