#pragma once

// Adding to the stream at a file's end, whoever has written it so far.
//
// An encoder's state depends only on the text that it has had, and on where that was flushed. The
// file records both. So a writer that finds blocks which it has not written decodes them, and feeds
// their text to its own encoder. If that gives the file's own bytes, it can go on with the stream.
// Starting a stream at each change of writer would compress next to nothing.

#include "logs/posix_file.hpp"
#include "support/raw_memory.hpp"

#include <optional>

namespace aifv::detail {

/// Its calls throw std::system_error, or aifv::error for a file that is not ours to append to.
class stream_appender {
public:
    struct options {
        params coding;
        bool syncs = false;
        /// False for a pipe or device, and where others append without a lock.
        bool may_truncate = true;
    };

    /// The file must outlive it.
    stream_appender(const posix::file& file, options given);

    /// Where it believes that the file ends.
    [[nodiscard]] std::uint64_t size() const { return size_; }
    /// False at first, and after a failure.
    [[nodiscard]] bool knows_end() const { return end_ != end_state::unknown; }
    [[nodiscard]] bool has_open_stream() const { return end_ == end_state::open; }
    /// Whether another writer has left the stream in mid-line.
    [[nodiscard]] bool follows_half_line() const { return follows_half_line_; }

    /// Throws unless it has the dictionary of the last stream, since a reader takes only one. Only
    /// the first writer may bring one to a file that has none: the others could not go on.
    void check_dictionary(const std::filesystem::path& path, bool is_first) const;
    /// After mend(). Sees that the file names its dictionary, for the writers that come later.
    void name_dictionary();
    /// Takes in what others have added. Returns false if the file must be mended instead.
    bool catch_up(std::uint64_t file_size);
    /// What to do with a file that does not start as ours do.
    enum class foreign_file : std::uint8_t { refuse, take_for_damage };
    /// Ends the file's stream, and cuts off what a crash has torn. Worse damage is first copied to
    /// a file beside `path`; if that fails it stays where it is. An empty file gets `number`.
    void mend(const std::filesystem::path& path, std::uint64_t number, foreign_file foreign);
    /// For a file whose end is not ours to look at: the next text starts a stream.
    void assume_ended();
    void forbid_truncation() { options_.may_truncate = false; }
    /// After a failed write, throws while there still is no room, at less cost than trying again.
    void probe_for_room(std::uint64_t file_size);

    /// `next` is then::flush or then::finish. If it throws, none of the text is in the file.
    void append(std::string_view text, then next);

private:
    enum class end_state : std::uint8_t { unknown, ended, open };

    bool replay(byte_view unseen);
    void decode_own_blocks(const random_access_input& input);
    void decode(byte_view bytes);
    void code(byte_view text, then next);
    void write(byte_view bytes);

    const posix::file& file_;
    options options_;
    std::uint64_t size_ = 0;
    end_state end_ = end_state::unknown;
    bool follows_half_line_ = false;
    std::optional<encoder> encoder_;
    byte_buffer coded_;
    byte_buffer refused_; ///< The start of what could not be written, or empty.

    // Only for catching up.
    std::optional<decoder> decoder_;
    std::optional<std::uint64_t> decoded_until_;
    byte_buffer unseen_;
    byte_buffer text_;
};

} // namespace aifv::detail
