#include "logs/write/stream_appender.hpp"

#include "logs/file_number.hpp"
#include "stream/loaded_dictionary.hpp"
#include "stream/seek/marker_search.hpp"
#include "support/spans.hpp"

#include <cstdlib>

namespace aifv::detail {
namespace {

// A writer that is further behind than either of these starts a new stream, which is quicker.
constexpr std::uint64_t most_replayed_bytes = std::uint64_t{256} << 10;
constexpr std::size_t most_replayed_text = std::size_t{3} << 20;

/// Returns false if the copy could not be made.
bool set_aside(const posix::file& file, std::uint64_t from, const std::filesystem::path& path) {
    std::string name = path.string() + ".damaged-XXXXXX";
    posix::file copy(path.empty() ? -1 : ::mkostemp(name.data(), O_CLOEXEC));
    if (!copy.is_open())
        return false;
    try {
        std::vector<std::byte> chunk(read_size);
        for (std::size_t size = 0; (size = file.read_at(from, chunk)) != 0; from += size)
            copy.write(std::span(chunk).first(size));
        copy.sync();
        copy.close();
        posix::sync_folder_of(path);
        return true;
    } catch (...) {
        ::unlink(name.c_str());
        throw;
    }
}

/// The last marker in the bytes that starts or ends a stream.
std::optional<found_marker> last_stream_boundary(byte_view bytes) {
    std::optional<found_marker> last;
    for (std::size_t at = find_magic(bytes); at < bytes.size();
         at += 1 + find_magic(bytes.subspan(at + 1)))
        if (const unit found = parse_unit(bytes.subspan(at));
            found.is == unit::type::marker && found.marker.role != marker_role::next)
            last = {at, found.size, found.marker};
    return last;
}

/// A marker that opens a segment of the file's last stream.
std::optional<found_marker> last_opening(const random_access_input& input) {
    std::optional<found_marker> last =
        first_marker(input, 0, 1) ? last_marker(input, 0, input.size) : std::nullopt;
    if (!last || last->fields.role != marker_role::end)
        return last;
    const std::uint64_t start = last->at - last->fields.position;
    return last->fields.position <= last->at ? first_marker(input, start, start + 1) : std::nullopt;
}

bool ends_in_mid_line(const marker& closing) {
    return closing.offset != 0 && feature::skippable_segments.is_in(closing.version) &&
           !closing.after_line;
}

} // namespace

stream_appender::stream_appender(const posix::file& file, options given)
    : file_(file), options_(std::move(given)) {
    options_.coding.ignore_flush = false; // the log has decided that already
}

void stream_appender::check_dictionary(const std::filesystem::path& path, bool is_first) const {
    const dictionary& given = options_.coding.dictionary;
    const std::optional<found_marker> last = last_opening(file_.random_access());
    if (last && !can_read(last->fields, given))
        throw error(error_kind::needs_dictionary, last->at,
                    path.string() + ": " + dictionary_mismatch(last->fields, given) +
                        "; to change that, start a new file");
    if (last && !last->fields.dictionary && given && !is_first)
        throw error(error_kind::sink_failed, last->at,
                    path.string() + " is being written without a dictionary; end its writers "
                                    "first, or start a new file");
}

void stream_appender::name_dictionary() {
    if (!options_.coding.dictionary)
        return;
    if (const auto last = last_opening(file_.random_access()); !last || !last->fields.dictionary)
        write(empty_log(0, options_.coding.dictionary).view());
}

bool stream_appender::catch_up(std::uint64_t file_size) {
    const bool has_grown = knows_end() && file_size > size_;
    const std::uint64_t from =
        std::max(has_grown ? size_ : 0, file_size - std::min(file_size, most_replayed_bytes));
    const bool goes_on = has_grown && has_open_stream() && from == size_;
    end_ = end_state::unknown;
    const random_access_input input = file_.random_access(file_size);
    try {
        byte_view unseen = read_at(input, from, file_size - from, unseen_);
        const std::optional<found_marker> boundary = last_stream_boundary(unseen);
        if (boundary && boundary->fields.role == marker_role::end) {
            if (boundary->at + boundary->size != unseen.size())
                return false;
            size_ = file_size;
            assume_ended();
            follows_half_line_ = has_grown && ends_in_mid_line(boundary->fields);
            return true;
        }
        if (!boundary && !goes_on)
            return false;
        if (!decoder_)
            decoder_.emplace(params{.dictionary = options_.coding.dictionary});
        if (boundary) {
            unseen = unseen.subspan(static_cast<std::size_t>(boundary->at));
            restart_at(*decoder_, from + boundary->at);
            if (encoder_)
                encoder_->reset();
        } else {
            decode_own_blocks(input);
        }
        decoded_until_.reset();
        if (!replay(unseen))
            return false;
    } catch (const error&) {
        return false;
    }
    decoded_until_ = size_ = file_size;
    end_ = end_state::open;
    return true;
}

/// The decoder has rested while this writer had the file to itself.
void stream_appender::decode_own_blocks(const random_access_input& input) {
    std::uint64_t position = decoded_until_.value_or(0);
    if (!std::exchange(decoded_until_, std::nullopt) || size_ - position > read_size) {
        if (const auto opening = last_marker(input, position, size_))
            restart_at(decoder_.value(), position = opening->at);
    }
    for (byte_view bytes; position < size_; position += bytes.size()) {
        bytes = read_at(input, position, at_most(read_size, size_ - position), coded_);
        for (std::span<const std::byte> rest = std::as_bytes(bytes);;) {
            const progress made = decoder_.value().decode(rest, {}, then::flush);
            decoder_->take_output();
            rest = rest.subspan(made.consumed);
            if (made.done)
                break;
        }
    }
}

void stream_appender::decode(byte_view bytes) {
    for (progress made; !made.done; bytes = bytes.subspan(made.consumed)) {
        made = decoder_.value().decode(std::as_bytes(bytes), {}, then::flush);
        text_.append(as_view(decoder_->take_output()));
    }
}

/// Codes each flush again. Returns whether that gives all of these bytes.
bool stream_appender::replay(byte_view unseen) {
    text_.clear();
    std::size_t replayed_text = 0;
    for (std::size_t size = 0; !unseen.empty();) {
        const unit found = parse_unit(unseen.subspan(size));
        if ((found.is != unit::type::block && found.is != unit::type::marker) ||
            replayed_text + text_.size() > most_replayed_text)
            return false;
        decode(unseen.subspan(size, found.size));
        size += found.size;
        if (found.is != unit::type::block || !found.block.flushed || text_.empty())
            continue;
        code(text_.view(), then::flush);
        if (!std::ranges::equal(coded_.view(), unseen.first(size)))
            return false;
        follows_half_line_ = text_.view().back() != '\n';
        replayed_text += text_.size();
        text_.clear();
        unseen = unseen.subspan(std::exchange(size, 0));
    }
    return true;
}

void stream_appender::mend(const std::filesystem::path& path, std::uint64_t number,
                           foreign_file foreign) {
    end_ = end_state::unknown;
    const random_access_input input = file_.random_access();
    mend_plan plan;
    try {
        plan = plan_mend(input, options_.coding.dictionary);
    } catch (const error& failure) {
        if (failure.kind() != error_kind::not_aifv || foreign == foreign_file::refuse)
            throw;
        plan.drops_damage = true;
    }
    size_ = input.size;
    const byte_buffer start = empty_log(number, options_.coding.dictionary);
    const byte_view ending = plan.keep == 0 ? start.view() : as_view(plan.ending);
    if (!plan.drops_damage || set_aside(file_, plan.keep, path)) {
        if (plan.keep != size_)
            file_.truncate(size_ = plan.keep);
        if (!ending.empty())
            write(ending);
    }
    assume_ended();
    const unit closing = parse_unit(ending);
    follows_half_line_ = closing.is == unit::type::marker && ends_in_mid_line(closing.marker);
}

void stream_appender::assume_ended() {
    end_ = end_state::ended;
    follows_half_line_ = false;
    decoded_until_.reset();
}

void stream_appender::probe_for_room(std::uint64_t file_size) {
    if (refused_.empty() || !options_.may_truncate)
        return;
    try {
        file_.write(std::as_bytes(refused_.view()));
    } catch (const std::system_error&) {
        file_.truncate(file_size);
        throw;
    }
    file_.truncate(file_size);
    refused_.clear();
}

void stream_appender::append(std::string_view text, then next) {
    if (std::exchange(end_, end_state::unknown) != end_state::open && encoder_)
        encoder_->reset();
    code(as_view(std::as_bytes(std::span(text))), next);
    write(coded_.view());
    end_ = next == then::finish ? end_state::ended : end_state::open;
    follows_half_line_ = false;
}

void stream_appender::code(byte_view text, then next) {
    if (!encoder_)
        encoder_.emplace(options_.coding);
    coded_.clear();
    for (progress made; !made.done; text = text.subspan(made.consumed)) {
        const std::size_t room = coded_.size() + 256;
        made =
            encoder_->encode(std::as_bytes(text),
                             std::as_writable_bytes(std::span(coded_.prepare(room), room)), next);
        coded_.extend(made.produced);
    }
}

void stream_appender::write(byte_view bytes) {
    try {
        file_.write(std::as_bytes(bytes));
        if (options_.syncs)
            file_.sync_data();
    } catch (const std::system_error&) {
        if (options_.may_truncate) // if even this fails, mending finds the torn end
            std::ignore = ::ftruncate(file_.descriptor(), static_cast<off_t>(size_));
        // Less than a whole unit, so that a reader that meets the probe only waits for more.
        refused_.clear();
        refused_.append(bytes.first(std::min(parse_unit(bytes).size - 1, std::size_t{256})));
        throw;
    }
    size_ += bytes.size();
}

} // namespace aifv::detail
