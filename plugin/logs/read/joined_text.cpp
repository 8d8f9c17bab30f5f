#include "logs/read/joined_text.hpp"

#include "logs/read/file_kind.hpp"
#include "stream/decode/output_limit.hpp"
#include "support/spans.hpp"

namespace aifv::detail {

joined_text::joined_text(const log_query& query, notifier notify)
    : query_(query), notify_(std::move(notify)), preview_(query) {}

void joined_text::reset(const std::filesystem::path& path) {
    text_.reset();
    tailer_.reset();
    late_.reset();
    live_when_listed_.reset();
    parts_.clear();
    path_ = path;
    is_selected_ = is_in_file_ = has_stretch_ = has_read_a_file_ = is_catching_up_ = false;
    ends_line_ = true;
    text_size_ = last_position_ = 0;
    if (query_.follow)
        watch_.emplace(path, preview_, notify_);
}

void joined_text::open_rotated(const std::filesystem::path& path) {
    history found = watch_ && !posix::facts_of(posix::folder_of(path)) ? watch_->look({})
                                                                       : open_history(path, {});
    if (watch_)
        watch_->remember(found);
    if (!found.is_settled)
        notify_(weight::warning,
                "its files kept being renamed while they were listed, so some may be missing");
    for (const auto& [other, is] : found.unread)
        notify_(is == rotated_name::claim::look_alike ? weight::warning : weight::note,
                other.string() + " is not read, though its name is like those of the log's files");
    parts_ =
        as_parts(put_in_order(std::move(found), coverage::whole, preview_, notify_), std::nullopt);
    if (parts_.size() == 1)
        notify_(weight::detail, "has no rotated files");
    // The live file is read as far as it has got by its turn. A tailer finds a copy by itself.
    if (source_file& live = parts_.back().source; live.file.is_open()) {
        if (!query_.follow && parts_.size() > 1)
            live_when_listed_ = live.examine(query_);
        live.content.reset();
    }
}

void joined_text::open(const std::filesystem::path& path) {
    reset(path);
    if (query_.rotated) {
        open_rotated(path);
    } else if (watch_) {
        // With the file, so that no rotation can fall between.
        history found = watch_->look({.first_number = std::nullopt});
        watch_->remember(found);
        parts_.push_back({std::move(found.live)});
    } else {
        parts_.push_back({{path}});
    }
    spared_file& live = parts_.back().source.file;
    if (live.is_open())
        return;
    const std::optional<posix::file_facts> named = posix::facts_of(path);
    if (query_.follow && (named ? named->is_regular : errno == ENOENT)) // the tailer will find it
        return;
    if (parts_.size() > 1)
        return parts_.pop_back();
    live = spared_file::open(path, O_RDONLY);
    if (S_ISDIR(live.status().st_mode))
        throw std::system_error(EISDIR, std::generic_category());
}

void joined_text::open_descriptor(int descriptor) {
    reset({});
    parts_.push_back({{.file = spared_file::copy_of(descriptor)}});
}

stretch_bounds joined_text::open(log_input input) {
    if (query_.tail || query_.range || query_.share || query_.follow || query_.rotated)
        throw std::invalid_argument("a log_input is read whole, or by its stretch");
    reset({});
    is_selected_ = true;
    source_file own{.input = input};
    const bool is_ours = own.examine(query_).format == data_format::ours;
    const stretch_bounds bounds = stretch_bounds::of(input.data, input.stretch, is_ours);
    if (bounds.last) {
        // The closing marker shows that nothing is missing before the next stretch.
        own.content.value().settled_size = bounds.last->at + bounds.last->size;
        own.content.value().is_live = true;
    }
    if (bounds.first)
        parts_.push_back({std::move(own), slice{bounds.first->at}});
    if (bounds.last)
        parts_.push_back({{.input = std::move(input)}, slice{bounds.last->at}});
    has_stretch_ = bounds.last.has_value();
    return bounds;
}

void joined_text::select() {
    file_part& last = parts_.back();
    if (parts_.size() == 1 && last.source.file.is_open() && !last.source.is_rotated &&
        !last.source.can_seek()) {
        const bool needs_places = query_.range || query_.share;
        const posix::file_facts facts = last.source.file.facts();
        std::array<std::byte, 1> first{};
        // The files of /proc say that they are empty.
        const bool is_regular =
            facts.is_regular && (facts.size != 0 || last.source.file.read_at(0, first) == 0 ||
                                 last.source.file.facts().size != 0);
        if (!is_regular && needs_places)
            throw std::invalid_argument("--range and --split need a regular file, not a pipe");
        if (!is_regular || !(needs_places || query_.follow))
            return last.where.reset();
    }
    select_parts(parts_, query_, preview_,
                 [this](const source_file& source) { path_ = source.path; });
}

void joined_text::leave_file() {
    last_position_ = position();
    std::deque<file_part> successors =
        tailer_ ? tailer_->take_successors() : std::deque<file_part>{};
    const bool is_intact = !tailer_ || tailer_->is_intact();
    text_.reset();
    tailer_.reset();
    skips_.reset();
    source_file& left = parts_.front().source;
    // As after read(2), whoever shares the descriptor goes on from here.
    if (left.path.empty() && left.file.is_open() && parts_.front().where &&
        !has_reading_flag(query_))
        ::lseek(left.file.descriptor(), static_cast<off_t>(last_position_), SEEK_SET);
    if (query_.follow && is_intact && last_position_ != 0 && parts_.front().where)
        late_.emplace(std::move(left), last_position_);
    parts_.pop_front();
    is_catching_up_ = is_catching_up_ || !successors.empty();
    std::ranges::move(successors, std::back_inserter(parts_));
    has_read_a_file_ = true;
}

bool joined_text::next_file() {
    if (!std::exchange(is_selected_, true))
        select();
    if (std::exchange(is_in_file_, true))
        leave_file();
    for (; !parts_.empty(); parts_.pop_front()) {
        try {
            if (enter(parts_.front()))
                return true;
        } catch (const std::system_error& failure) {
            if (!goes_on_after(failure))
                throw;
        }
    }
    return is_in_file_ = false;
}

/// Returns false if there is nothing to read in it.
bool joined_text::enter(file_part& part) {
    source_file& source = part.source;
    path_ = source.path;
    if (part.missing_before != 0 && (has_read_a_file_ || !query_.tail))
        notify_(weight::warning,
                std::to_string(part.missing_before) +
                    (is_catching_up_ ? " rotated files were deleted before they could be read"
                                     : " rotated files before it are missing"));
    if (!part.is_wanted) {
        check_unwanted(source);
        return false;
    }
    if (is_followed() && !source.file.is_open()) {
        notify_(weight::note, "does not exist yet; waiting for it");
    } else if (!source.open()) {
        notify_(weight::warning, "was moved or deleted before it could be read");
        return false;
    }
    if (query_.rotated && source.file.is_open())
        notify_(weight::detail,
                source.is_rotated ? "is read as a rotated file" : "is read as the live file");
    if (source.is_rotated && format_of_name(source.path.filename().string()) &&
        source.stamp.size != 0 && source.examine(query_).format == data_format::plain)
        notify_(weight::note, "is named as compressed, but is read as plain text");
    if (live_when_listed_ && !source.is_rotated && !source.still_has(*live_when_listed_))
        notify_(weight::warning,
                "was truncated while the files before it were read, so lines are missing");
    // Its last lines are still the last ones that were flushed.
    if (std::optional<file_content>& content = source.content;
        query_.tail && !query_.follow && !query_.decoding.recover && !source.is_rotated &&
        content && content->is_only_cut && !content->is_live && !has_bad_start(source)) {
        notify_(weight::note, "has no end: it is truncated, or its writer has died");
        content->is_live = true;
    }
    return true;
}

/// The answer does not need it, but its owner would want to know.
void joined_text::check_unwanted(source_file& source) {
    try {
        if (const borrowed_file is_there{source}) {
            const file_content& content = source.examine(query_);
            if (has_bad_start(source))
                notify_(weight::warning, "is empty, or damaged at its start");
            else if (!content.has_end && !content.is_live && source.is_rotated)
                notify_(weight::note, "has no end: it is truncated, or its writer has died");
        }
    } catch (const std::system_error&) {
    }
}

void joined_text::skip_by(skip_rules skips) {
    skips.is_first = !has_read_a_file_;
    skips.is_last = is_at_last_file();
    skips_ = std::move(skips);
}

file_decoder& joined_text::decoder() {
    const bool has_part = query_.tail || query_.range || query_.share;
    return decoder_
               ? *decoder_
               : decoder_.emplace(has_part ? with_room_to_skip(query_.decoding) : query_.decoding);
}

std::optional<text_piece> joined_text::read_held(held_lines& held) {
    last_position_ = held.position;
    const byte_view text = held.text.view();
    held.text.clear(); // which leaves the bytes in place
    if (text.size() > query_.decoding.max_output)
        held.failure = std::make_exception_ptr(over_output_limit(0, query_.decoding.max_output));
    if (const std::size_t size = at_most(text.size(), query_.decoding.max_output); size != 0)
        return text_piece{text.first(size)};
    if (held.failure)
        std::rethrow_exception(held.failure);
    return std::nullopt;
}

byte_view joined_text::take_late_lines() {
    try {
        return late_.value().take(preview_);
    } catch (const std::system_error& failure) {
        late_.reset();
        notify_(weight::warning,
                std::string("the file before it has grown, but cannot be read: ") + failure.what());
        return {};
    }
}

std::optional<text_piece> joined_text::read() {
    file_part& part = parts_.front();
    if (is_followed()) {
        if (!tailer_)
            tailer_.emplace(part.source, part.where.value(), decoder(), preview_, watch_.value(),
                            notify_);
        // They come first if they can, and never in the middle of a line.
        if (late_ && (ends_line_ || !tailer_->has_text()))
            if (const byte_view late = take_late_lines(); !late.empty())
                return text_piece{late};
        return tailer_->next();
    }
    if (query_.tail && !part.where && !part.held) {
        file_text whole(part.source, query_, decoder(), std::nullopt);
        part.held = held_lines::of(whole, *query_.tail);
    }
    if (part.held)
        return read_held(*part.held);
    if (!text_)
        text_.emplace(part.source, query_, decoder(), part.where, std::move(skips_));
    return text_->next();
}

std::optional<text_piece> joined_text::next() {
    try {
        std::optional<text_piece> piece = read();
        if (piece && !piece->text.empty())
            ends_line_ = piece->text.back() == '\n';
        text_size_ += piece ? piece->size() : 0;
        if (const std::optional<held_lines>& held = parts_.front().held;
            !piece && (held ? held->lacks_inner_end : text_ && text_->lacks_inner_end()))
            notify_(weight::note,
                    "holds a log of ours without an end: that was being written when it "
                    "was compressed, or had been cut");
        return piece;
    } catch (const std::system_error& failure) {
        if (!goes_on_after(failure))
            throw;
        return std::nullopt;
    }
}

/// Reports the failure if so. A tailer does not give up for a file that it has fallen behind.
bool joined_text::goes_on_after(const std::system_error& failure) {
    const auto* const ours = dynamic_cast<const error*>(&failure);
    const bool is_passable =
        is_catching_up_ && ours != nullptr &&
        (ours->kind() == error_kind::truncated || ours->kind() == error_kind::not_searchable);
    if (is_followed() ||
        !(is_passable || (query_.files_apart && query_.rotated) || is_recoverable(failure, query_)))
        return false;
    const std::uint64_t size = parts_.front().source.stamp.size;
    const std::uint64_t offset = std::min(size, ours != nullptr ? ours->offset() : 0);
    if (query_.decoding.recover && query_.decoding.on_gap)
        query_.decoding.on_gap({offset, size - offset, text_size_, failure.what()});
    else
        notify_(weight::warning, std::string("is not read to its end: ") + failure.what());
    return true;
}

bool joined_text::preview(std::size_t ahead, const std::function<bool(byte_view)>& visit) {
    if (ahead >= parts_.size() || (has_stretch_ && ahead != 0))
        return false;
    // A stretch is judged by the start of the whole input.
    source_file& source = has_stretch_ ? parts_.back().source : parts_[ahead].source;
    try {
        preview_.read(source, {}, visit);
    } catch (const std::system_error& failure) { // damage is reported when the file is read
        if (const auto* const ours = dynamic_cast<const error*>(&failure);
            ours != nullptr && ours->kind() == error_kind::not_searchable && !source.is_rotated)
            throw;
    }
    return true;
}

std::uint64_t joined_text::position() const {
    return tailer_ ? tailer_->position() : text_ ? text_->position() : last_position_;
}

} // namespace aifv::detail
