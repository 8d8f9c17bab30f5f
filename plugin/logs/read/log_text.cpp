#include "logs/read/log_text.hpp"

#include "logs/file_number.hpp"
#include "query/foreign_formats.hpp"
#include "query/lines.hpp"
#include "stream/decode/output_limit.hpp"
#include "stream/settings.hpp"

#include <ctime>

namespace aifv::detail {

log_text::log_text(const log_query& query, notifier notify)
    : query_(query), notify_(std::move(notify)), settings_(settled(query.decoding)) {
    settings_.match.clear();
}

void log_text::reset() {
    text_.reset();
    follower_.reset();
    files_.clear();
    parts_.reset();
    source_ = source::none;
    is_first_ = true;
    last_number_ = 0;
    has_tail_ = has_stretch_ = false;
    tail_failure_ = nullptr;
}

void log_text::open(const std::filesystem::path& path) {
    reset();
    name_ = path_ = path;
    // Both come before the files are opened, so that no rotation can fall between.
    baseline_ = query_.follow ? baseline_of(path) : rotation_baseline{};
    const bool is_awaited = query_.follow && !posix::facts_of(path) && errno == ENOENT;
    if (query_.rotated && (!query_.follow || posix::facts_of(posix::folder_of(path))))
        files_ = open_with_rotated(path);
    for (const log_part& part : files_)
        baseline_.last_number = std::max(baseline_.last_number, part.number);
    if (query_.rotated && (files_.empty() || files_.front().path == path))
        notify_(log_notice::weight::detail, "has no rotated files");
    if (is_awaited && (files_.empty() || files_.back().path != path))
        files_.push_back({path});
    else if (files_.empty())
        files_.push_back({.path = path, .file = posix::file(path, O_RDONLY)});
    if (files_.back().file.is_open() && S_ISDIR(files_.back().file.status().st_mode))
        throw std::system_error(EISDIR, std::generic_category());
}

void log_text::open(posix::file file) {
    reset();
    name_.clear();
    files_.push_back({.path = {}, .file = std::move(file)});
}

stretch_bounds log_text::open(log_input input) {
    if (query_.tail || query_.range || query_.share || query_.follow || query_.rotated)
        throw std::invalid_argument("a log_input is read whole, or by its stretch");
    reset();
    name_ = path_ = "";
    parts_.emplace();
    byte_buffer head;
    const stretch_bounds bounds = stretch_bounds::of(
        input.data, input.stretch,
        !query_.reads_plain ||
            is_compressed(read_at(input.data, 0, foreign_sample_size, head), settings_));
    if (bounds.first) {
        files_.push_back({.path = {}, .input = input});
        parts_->emplace_back(
            slice{.position = bounds.first->at, .may_be_unfinished = bounds.last.has_value()});
    }
    if (bounds.last) {
        // The closing marker shows that nothing is missing before the next stretch.
        files_.back().input->data.size = bounds.last->at + bounds.last->size;
        files_.push_back({.path = {}, .input = std::move(input)});
        parts_->emplace_back(slice{bounds.last->at});
        has_stretch_ = true;
    }
    return bounds;
}

bool log_text::next_file() {
    text_.reset();
    if (!parts_) {
        const log_part& last = files_.back();
        const bool is_pipe = files_.size() == 1 && last.file.is_open() && !can_seek(last.file) &&
                             !(query_.follow && last.file.facts().is_regular);
        if (is_pipe && (query_.range || query_.share) && !last.file.facts().is_regular)
            throw std::invalid_argument("--range and --split need a regular file, not a pipe");
        if (is_pipe && !query_.range && !query_.share) {
            parts_.emplace(1);
            source_ = source::pipe;
            return true;
        }
        const std::vector<std::optional<slice>> found = locate_parts(files_, query_);
        parts_.emplace(found.begin(), found.end());
    }
    for (; !files_.empty(); source_ = source::part) {
        if (std::exchange(source_, source::none) != source::none) {
            files_.pop_front();
            parts_->pop_front();
        }
        if (files_.empty())
            break;
        log_part& part = files_.front();
        const bool is_followed = query_.follow && files_.size() == 1;
        path_ = part.path;
        if (!parts_->front())
            continue;
        if (!is_followed && !ensure_open(part)) {
            notify_(log_notice::weight::warning, "was deleted before it could be read");
            continue;
        }
        const std::uint64_t number = part.number != 0 || !query_.rotated || !part.file.is_open()
                                         ? part.number
                                         : read_file_start(part.file).number;
        if (last_number_ != 0 && number > last_number_ + 1)
            notify_(log_notice::weight::warning, std::to_string(number - last_number_ - 1) +
                                                     " rotated files before it are missing");
        last_number_ = number;
        source_ = is_followed ? source::followed : source::part;
        return true;
    }
    return false;
}

text_tools& log_text::tools() {
    const bool has_part = query_.tail || query_.range || query_.share;
    return tools_ ? *tools_ : tools_.emplace(has_part ? with_room_to_skip(settings_) : settings_);
}

void log_text::start(std::optional<skip_rules> skips) {
    log_part& current = files_.front();
    if (source_ == source::followed) {
        follower_.emplace(follower::start{name_, std::move(current.file), baseline_,
                                          parts_->front().value(), query_.reads_plain},
                          settings_, tools(), notify_);
        return;
    }
    file_text::options chosen{.reads_plain = query_.reads_plain,
                              .input = current.input ? &*current.input : nullptr};
    if (skips && (source_ == source::part || !query_.tail)) {
        skips->is_first = is_first_;
        skips->is_last = files_.size() == 1;
        chosen.skips = std::move(skips);
    }
    if (source_ == source::part &&
        (chosen.skips || current.input || query_.tail || query_.range || query_.share))
        chosen.part = parts_->front();
    chosen.reads_plain =
        chosen.reads_plain || (query_.rotated && (files_.size() > 1 || !is_first_));
    text_.emplace(current.file, settings_, tools(), std::move(chosen));
    is_first_ = false;
}

std::optional<text_piece> log_text::last_lines_of_pipe() {
    if (std::exchange(has_tail_, true)) {
        if (tail_failure_)
            std::rethrow_exception(tail_failure_);
        return std::nullopt;
    }
    tail_.clear();
    const auto drop_early_lines = [&] {
        tail_.drop_front(tail_.size() - last_lines(tail_.view(), query_.tail.value()).size());
    };
    try {
        for (std::size_t kept = 0; const std::optional<text_piece> piece = text_->next();) {
            tail_.append(piece->text);
            if (tail_.size() / 2 > kept) {
                drop_early_lines();
                kept = tail_.size();
            }
        }
    } catch (const error&) {
        tail_failure_ = std::current_exception();
    }
    drop_early_lines();
    return tail_.empty() ? last_lines_of_pipe() : text_piece{tail_.view()};
}

std::optional<text_piece> log_text::next() {
    if (follower_)
        return text_piece{follower_->next()};
    return source_ == source::pipe && query_.tail ? last_lines_of_pipe() : text_.value().next();
}

bool log_text::preview(std::size_t ahead, const std::function<bool(byte_view)>& visit) {
    if (ahead >= files_.size())
        return false;
    if (!ensure_open(files_[ahead]))
        return true;
    // Damage is reported when the file is read.
    const params quiet{.recover = settings_.recover};
    text_tools tools(settled(quiet));
    // A stretch is judged by the start of the whole input.
    const log_part& part = has_stretch_ ? files_.back() : files_[ahead];
    file_text text(part.file, quiet, tools,
                   {true, slice{}, {}, part.input ? &*part.input : nullptr});
    try {
        for (std::optional<text_piece> piece; (piece = text.next()) && visit(piece->text);) {
        }
    } catch (const error& failure) {
        if (failure.kind() == error_kind::not_searchable)
            throw;
    }
    return true;
}

std::uint64_t log_text::position() const {
    return follower_ ? follower_->position() : text_ ? text_->position() : 0;
}

std::int64_t log_text::file_time() const {
    if (const std::optional<log_input>& input = files_.front().input)
        return input->changed.value_or(std::time(nullptr));
    const posix::file& file = follower_ ? follower_->file() : files_.front().file;
    return file.is_open() && file.facts().is_regular ? file.status().st_mtim.tv_sec
                                                     : std::time(nullptr);
}

} // namespace aifv::detail
