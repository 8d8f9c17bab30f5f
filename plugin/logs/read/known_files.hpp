#pragma once

// A tailer's memory of the rotated files that it has read, or that were there before it. It goes
// by what they hold, since their names change, and compressing gives them new inodes and dates.

#include "logs/read/evidence.hpp"

namespace aifv::detail {

class known_files {
public:
    explicit known_files(previewer& preview) : preview_(preview) {}

    void add(rotated_file& file);

    /// Takes the files that it knows out of a listing of all that are there, and notes what has
    /// become of them. Those that our writer has numbered stay.
    void remove_known(std::vector<rotated_file>& files);

private:
    struct entry {
        file_stamp stamp;
        std::string tag;
        std::string suffix;
        std::string opening;
        bool is_seen = true; ///< In the last listing.
    };
    enum class likeness : std::uint8_t { same_opening, longer_opening, being_compressed };

    entry entry_for(rotated_file& file);
    bool is_later_form(rotated_file& file, const entry& known, likeness by);

    previewer& preview_;
    std::vector<entry> entries_;
};

} // namespace aifv::detail
