#pragma once

#include <aifv/log_reader.hpp>

#include "logs/file_number.hpp"
#include "logs/read/spared_file.hpp"
#include "query/foreign_formats.hpp"

namespace aifv::detail {

/// Enough of a file's state to notice that it has changed.
struct file_stamp {
    std::pair<std::uint64_t, std::uint64_t> identity{}; ///< Its device and inode.
    std::uint64_t size = 0;
    std::chrono::nanoseconds changed{}; ///< Since 1970.

    static file_stamp of(const struct stat& status);
    bool operator==(const file_stamp&) const = default;
};

/// What a file held when it was first looked at. A reader goes by this, however the file grows.
struct file_content {
    data_format format = data_format::plain;
    std::string head{};
    std::uint64_t size = 0;
    /// Without the torn end that a writer of ours may yet cut off and write over.
    std::uint64_t settled_size = 0;
    bool has_end = true;      ///< False for streams of ours of which the last has none.
    bool is_live = false;     ///< Whether that is because a writer holds the file.
    bool is_only_cut = false; ///< Whether all that is there of that stream looks sound.
};

/// One file of a log, or what stands in for one. Its calls throw std::system_error.
struct source_file {
    std::filesystem::path path{};     ///< Empty for a descriptor or a log_input.
    spared_file file{};               ///< Not open until its turn, if the files are many.
    std::optional<log_input> input{}; ///< In place of a file.

    // What a log's history knows of it.
    bool is_rotated = false;
    std::uint64_t number = 0; ///< That our writer gave it, or zero.
    file_stamp stamp{};
    bool has_odd_suffix = false; ///< One that no known compressor gives.
    bool wraps_ours = false; ///< Whether a rotator has compressed one of ours once more, with ours.

    std::optional<file_content> content{};

    /// Opens a rotated file that is not open. Returns false if its name has gone, or is another
    /// file's now.
    bool open();
    [[nodiscard]] bool has_name(const std::filesystem::path& name) const;
    /// Whether any place in it can be read, and it is to be read from its start.
    [[nodiscard]] bool can_seek() const;
    /// Only while it is open. It fills `content` in at the first call.
    const file_content& examine(const log_query& query);
    /// Its first `size` bytes, for as long as it stays open.
    [[nodiscard]] random_access_input bytes(std::uint64_t size) const;
    /// False if it has been truncated since, whatever has been written to it after that.
    [[nodiscard]] bool still_has(const file_content& earlier) const;
    /// Whether a writer has seen to the end that it lacked when it was examined.
    [[nodiscard]] bool has_been_mended() const;
    /// In seconds since 1970. For a pipe that is now.
    [[nodiscard]] std::int64_t last_change() const;
};

/// Keeps a file open while it lasts, and then leaves it as it was.
class borrowed_file {
public:
    explicit borrowed_file(source_file& source)
        : source_(source), was_open_(source.file.is_open()), is_there_(source.open()) {}
    borrowed_file(const borrowed_file&) = delete;
    borrowed_file& operator=(const borrowed_file&) = delete;
    ~borrowed_file() {
        if (!was_open_)
            source_.file = {};
    }

    explicit operator bool() const { return is_there_; }

private:
    source_file& source_;
    bool was_open_;
    bool is_there_;
};

/// Not open unless it is a regular file. Throws std::system_error for anything but its absence.
spared_file open_regular(const std::filesystem::path& path);

} // namespace aifv::detail
