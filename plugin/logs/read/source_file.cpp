#include "logs/read/source_file.hpp"

#include "foreign/formats.hpp"
#include "logs/read/file_kind.hpp"
#include "logs/writer_locks.hpp"
#include "query/lines.hpp"
#include "stream/seek/marker_search.hpp"
#include "support/spans.hpp"

#include <ctime>

namespace aifv::detail {
namespace {

/// Sets how far the last stream is whole. An opening marker counts only with a block after it,
/// since a write that fails takes both back.
void find_settled_end(const random_access_input& input, file_content& found) {
    const std::optional<found_marker> last =
        first_marker(input, 0, 1) ? last_marker(input, 0, input.size) : std::nullopt;
    found.has_end = last && ends_input(*last, input.size);
    if (!last || found.has_end)
        return;
    found.settled_size = last->at;
    found.is_only_cut = true;
    byte_buffer buffer;
    byte_view bytes;
    for (std::uint64_t at = last->at; at < input.size;) {
        if (bytes.size() < max_marker_size)
            bytes = read_at(input, at, read_size, buffer);
        const unit next = parse_unit(bytes);
        if (next.size == 0 || (at += next.size) > input.size) {
            found.is_only_cut = next.is == unit::type::incomplete;
            return;
        }
        if (next.is != unit::type::marker || next.marker.role == marker_role::end)
            found.settled_size = at;
        bytes = bytes.subspan(std::min(next.size, bytes.size()));
    }
}

} // namespace

file_stamp file_stamp::of(const struct stat& status) {
    // The difference of any two must fit in nanoseconds.
    const std::int64_t seconds =
        std::clamp<std::int64_t>(status.st_mtim.tv_sec, 0, std::int64_t{1} << 33);
    return {{status.st_dev, status.st_ino},
            static_cast<std::uint64_t>(status.st_size),
            std::chrono::seconds(seconds) + std::chrono::nanoseconds(status.st_mtim.tv_nsec)};
}

spared_file open_regular(const std::filesystem::path& path) {
    // Opening a FIFO and closing it again would break its writer's pipe.
    if (const std::optional<posix::file_facts> named = posix::facts_of(path);
        named && !named->is_regular)
        return {};
    try {
        spared_file file = spared_file::open(path, O_RDONLY | O_NONBLOCK);
        return file.facts().is_regular ? std::move(file) : spared_file();
    } catch (const std::system_error& failure) {
        if (failure.code().value() != ENOENT)
            throw;
        return {};
    }
}

bool source_file::open() {
    if (input || file.is_open() || !is_rotated)
        return input || file.is_open();
    file = open_regular(path);
    // A number of ours stays with its text, though --repack may put that in another file.
    if (file.is_open() && file_stamp::of(file.status()).identity != stamp.identity) {
        content.reset();
        if (number == 0)
            file = {};
    }
    return file.is_open();
}

bool source_file::has_name(const std::filesystem::path& name) const {
    const std::optional<posix::file_facts> named = posix::facts_of(name);
    return file.is_open() && named && named->is_same_file(file.facts());
}

bool source_file::can_seek() const {
    // The files of /proc and /sys do not have the size that they state.
    const posix::file_facts facts = file.facts();
    std::array<std::byte, 1> last{};
    return facts.is_regular && facts.size != 0 && ::lseek(file.descriptor(), 0, SEEK_CUR) == 0 &&
           (file.read_at(facts.size - 1, last) != 0 || file.facts().size != facts.size ||
            has_writer(file.descriptor()));
}

random_access_input source_file::bytes(std::uint64_t size) const {
    return input ? random_access_input{size, std::cref(input->data.read)}
                 : file.random_access(size);
}

const file_content& source_file::examine(const log_query& query) {
    // A writer may come, go or mend the file at any moment of this.
    for (int tries_left = 4; !content; --tries_left) {
        file_content found;
        found.settled_size = found.size = input ? input->data.size : file.facts().size;
        try {
            byte_buffer head;
            found.head = text_of(read_at(bytes(found.size), 0, format_sample_size, head));
            found.format = kind_of(*this, view_of(found.head), found.size, query);
            if (found.format == data_format::ours) {
                found.has_end = false;
                if (!input)
                    find_settled_end(bytes(found.size), found);
                found.is_live =
                    !found.has_end && (input ? input->is_live : has_writer(file.descriptor()));
                if (found.is_live &&
                    !found.is_only_cut) // no writer does that, so the decoder is to see it
                    found.settled_size = found.size;
            }
        } catch (const error& failure) { // a later version is left to the decoder to name
            if (input || (failure.kind() == error_kind::truncated && tries_left == 0))
                throw;
            if (failure.kind() == error_kind::truncated)
                continue;
        }
        if (input || found.has_end || tries_left == 0 ||
            (found.is_live && found.settled_size != found.size) || file.facts().size == found.size)
            content = std::move(found);
    }
    return *content;
}

bool source_file::still_has(const file_content& earlier) const {
    const std::uint64_t size = std::min<std::uint64_t>(earlier.head.size(), earlier.settled_size);
    std::string head(static_cast<std::size_t>(size), 0);
    return input || (file.read_at(0, std::as_writable_bytes(std::span(head))) == size &&
                     earlier.head.starts_with(head) && file.facts().size >= earlier.settled_size);
}

bool source_file::has_been_mended() const {
    if (input)
        return false;
    if (has_writer(file.descriptor()))
        return true;
    // Mending leaves the end of a stream just about there.
    const file_content& before = content.value();
    const random_access_input now = file.random_access();
    const std::uint64_t settled = before.settled_size;
    const std::uint64_t to = settled + max_marker_size + 1;
    std::uint64_t from = settled - std::min<std::uint64_t>(settled, max_marker_size);
    while (const std::optional<found_marker> found = first_marker(now, from, to)) {
        if (found->fields.role == marker_role::end && found->at + found->size >= settled)
            return now.size != before.size;
        from = found->at + 1;
    }
    return false;
}

std::int64_t source_file::last_change() const {
    if (input)
        return input->changed.value_or(std::time(nullptr));
    return file.is_open() && file.facts().is_regular ? file.status().st_mtim.tv_sec
                                                     : std::time(nullptr);
}

} // namespace aifv::detail
