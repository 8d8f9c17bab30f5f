#include "logs/read/known_files.hpp"

#include <map>

namespace aifv::detail {

known_files::entry known_files::entry_for(rotated_file& file) {
    return {file.source.stamp, file.name.tag.text, file.name.suffix, opening_of(file, preview_)};
}

void known_files::add(rotated_file& file) {
    if (file.source.number == 0)
        entries_.push_back(entry_for(file));
}

bool known_files::is_later_form(rotated_file& file, const entry& known, likeness by) {
    const file_stamp& now = file.source.stamp;
    // Only a file that was plain can have grown before it was compressed.
    const bool is_recompressed =
        file.name.suffix != known.suffix && format_of_name(file.name.name) &&
        (by != likeness::longer_opening || !format_of_name("name" + known.suffix));
    if (by == likeness::being_compressed)
        return is_recompressed && file.name.tag.text == known.tag && !known.opening.empty() &&
               start_alike(opening_of(file, preview_), known.opening);
    if (known.is_seen)
        return false;
    // An inode is soon given to another file, whose text may well start in the same way.
    const bool is_same_file = now.identity == known.stamp.identity &&
                              (now.size > known.stamp.size || known.opening.size() == opening_size);
    if (known.opening.empty() ||
        !(is_recompressed || is_same_file ||
          (by == likeness::same_opening && now.changed == known.stamp.changed)))
        return false;
    return by == likeness::same_opening ? opening_of(file, preview_) == known.opening
                                        : opening_of(file, preview_).starts_with(known.opening);
}

void known_files::remove_known(std::vector<rotated_file>& files) {
    std::multimap<decltype(file_stamp::identity), entry*> by_identity;
    for (entry& known : entries_) {
        known.is_seen = false;
        by_identity.emplace(known.stamp.identity, &known);
    }
    std::erase_if(files, [&](const rotated_file& file) {
        for (auto [one, end] = by_identity.equal_range(file.source.stamp.identity); one != end;
             ++one)
            if (entry& known = *one->second; known.stamp == file.source.stamp) {
                known.tag = file.name.tag.text;
                known.suffix = file.name.suffix;
                return known.is_seen = true;
            }
        return false;
    });
    for (const likeness by :
         {likeness::same_opening, likeness::longer_opening, likeness::being_compressed}) {
        std::vector<rotated_file> unknown;
        for (rotated_file& file : files) {
            const auto known = std::ranges::find_if(entries_, [&](const entry& one) {
                return file.source.number == 0 && is_later_form(file, one, by);
            });
            if (known == entries_.end())
                unknown.push_back(std::move(file));
            else if (by != likeness::being_compressed)
                *known = entry_for(file);
        }
        files = std::move(unknown);
    }
    // A file may come back compressed, after it has been away under some other name.
    constexpr std::ptrdiff_t most_absent = 16;
    std::ptrdiff_t surplus = std::ranges::count(entries_, false, &entry::is_seen) - most_absent;
    std::erase_if(entries_, [&](const entry& known) { return !known.is_seen && surplus-- > 0; });
}

} // namespace aifv::detail
