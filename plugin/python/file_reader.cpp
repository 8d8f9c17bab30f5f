#include "python/file_reader.hpp"

namespace aifv::python {
namespace {

constexpr std::size_t chunk_size = std::size_t{128} << 10;
/// So much of what has been read can be read again, even from a pipe. A TextReader needs that.
constexpr std::size_t kept_behind = std::size_t{512} << 10;

std::size_t limit_of(std::optional<std::int64_t> size) {
    return size.value_or(-1) < 0 ? std::string::npos : static_cast<std::size_t>(size.value());
}

/// The input as it would be if its writer ended it now.
random_access_input with_ending(const random_access_input& input, const dictionary& given) {
    const mend_plan plan = plan_mend(input, given);
    if (plan.drops_damage)
        return input;
    return {plan.keep + plan.ending.size(),
            [input, plan](std::uint64_t offset, std::span<std::byte> out) {
                const auto own = static_cast<std::size_t>(
                    std::min<std::uint64_t>(out.size(), plan.keep - std::min(plan.keep, offset)));
                if (own != 0)
                    input.read(offset, out.first(own));
                for (std::size_t at = own; at < out.size(); ++at)
                    out[at] = plan.ending[static_cast<std::size_t>(offset + at - plan.keep)];
            }};
}

} // namespace

random_access_input python_input(std::uint64_t size, const py::object& read) {
    return {size, [&read](std::uint64_t offset, std::span<std::byte> out) {
                const gil_held held;
                while (!out.empty()) {
                    const borrowed_bytes got(call(read, offset, out.size()));
                    if (got.text().empty() || got.text().size() > out.size())
                        throw error(error_kind::truncated, offset, "the file has changed its size");
                    std::ranges::copy(bytes_of(got.text()), out.begin());
                    offset += got.text().size();
                    out = out.subspan(got.text().size());
                }
            }};
}

file_reader::file_reader(py::object file, py::object read, std::optional<std::uint64_t> origin,
                         py::object is_live, const params& settings)
    : file_(std::move(file)), read_(std::move(read)), is_live_(std::move(is_live)), origin_(origin),
      dictionary_(settings.dictionary), coder_(settings) {
    read_at_ = py::cpp_function([this](std::uint64_t offset, std::size_t size) {
        call(file_.attr("seek"), origin_.value() + offset);
        return call(read_, size);
    });
}

void file_reader::check_open() const {
    if (is_closed_)
        throw py::value_error("I/O operation on closed file");
}

std::uint64_t file_reader::tell() const {
    check_open();
    return offset_ - buffered().size();
}

py::bytes file_reader::take(std::size_t size) {
    const std::string_view taken = buffered().substr(0, size);
    py::bytes copy(taken.data(), taken.size());
    used_ += taken.size();
    if (used_ == buffer_.size() && buffer_.capacity() > 64 * chunk_size) {
        used_ = std::min(used_, kept_behind);
        buffer_.erase(0, buffer_.size() - used_);
        buffer_.shrink_to_fit();
    }
    return copy;
}

bool file_reader::fill() {
    if (used_ > 4 * kept_behind)
        buffer_.erase(0, std::exchange(used_, kept_behind) - kept_behind);
    return has_jumped_ ? read_archive() : decode_more();
}

bool file_reader::decode_more() {
    for (then next = then::more;;) {
        if (is_starved_) {
            // A read that raised may have moved the file on.
            if (!std::exchange(is_in_place_, false) && origin_)
                call(file_.attr("seek"), *origin_ + position_);
            const py::object got = call(read_, chunk_size);
            is_in_place_ = true;
            if (got.is_none())
                throw std::system_error(EAGAIN, std::generic_category());
            if (const borrowed_bytes bytes(got); !bytes.text().empty()) {
                input_ = bytes.text();
                input_used_ = 0;
                position_ += input_.size();
            } else {
                next = then::flush;
            }
        }
        const std::size_t size = buffer_.size();
        {
            const gil_released others_may_run;
            // The decoder's errors last, so those after some good data can wait for the next call.
            try {
                for (is_starved_ = false; !is_starved_ && buffer_.size() - size < chunk_size;) {
                    const progress made =
                        coder_.decode(bytes_of(input_).subspan(input_used_), {}, next);
                    const std::span<const std::byte> data = coder_.take_output();
                    input_used_ += made.consumed;
                    is_starved_ = made.done;
                    buffer_.append(reinterpret_cast<const char*>(data.data()), data.size());
                }
            } catch (const error&) {
                if (buffer_.size() == size)
                    throw;
            }
        }
        offset_ += buffer_.size() - size;
        if (buffer_.size() != size)
            return true;
        if (next == then::flush)
            return meet_end();
    }
}

/// As with gzip, an empty file holds no data. A decoder that is told to finish cannot go on, so it
/// is told only where it has to judge: of the first few bytes, and of the zeros that tar adds.
bool file_reader::meet_end() {
    if (position_ == 0 || coder_.stream_ended() || call(is_live_).cast<bool>())
        return false;
    if (origin_ && call(file_.attr("seek"), 0, 2).cast<std::uint64_t>() > *origin_ + position_) {
        is_in_place_ = false; // its writer has ended it just now
        return decode_more();
    }
    if (input_.back() != 0 && position_ >= 16)
        throw error(error_kind::truncated, position_, "the stream has no end marker");
    has_jumped_ = origin_.has_value();
    coder_.decode({}, {}, then::finish);
    has_jumped_ = false;
    return false;
}

void file_reader::open_archive() {
    archive_.reset();
    is_in_place_ = false;
    bool is_live = call(is_live_).cast<bool>();
    call(file_.attr("seek"), 0, 2);
    archive_size_ =
        std::max(call(file_.attr("tell")).cast<std::uint64_t>(), origin_.value()) - *origin_;
    is_live = is_live || call(is_live_).cast<bool>();
    const random_access_input input = python_input(archive_size_, read_at_);
    const gil_released others_may_run;
    if (input.size != 0)
        archive_.emplace(is_live ? with_ending(input, dictionary_) : input,
                         params{.dictionary = dictionary_});
}

bool file_reader::read_archive() {
    const std::size_t size = buffer_.size();
    for (bool is_fresh = false; !is_fresh;) {
        if ((is_fresh = !archive_))
            open_archive();
        std::size_t read = 0;
        buffer_.resize(size + chunk_size);
        try {
            const gil_released others_may_run;
            read = archive_ ? archive_->read(
                                  offset_, std::as_writable_bytes(std::span(buffer_).subspan(size)))
                            : 0;
        } catch (const std::exception&) {
            buffer_.resize(size);
            archive_.reset();
            throw;
        }
        buffer_.resize(size + read);
        offset_ += read;
        if (read != 0)
            return true;
        call(file_.attr("seek"), 0, 2);
        if (call(file_.attr("tell")).cast<std::uint64_t>() == origin_.value() + archive_size_)
            break;
        archive_.reset();
    }
    return false;
}

py::bytes file_reader::read(std::optional<std::int64_t> size) {
    check_open();
    const turn_taker::turn mine(turns_);
    const std::size_t wanted = limit_of(size);
    while (buffered().size() < wanted && fill())
        if (buffered().size() < wanted)
            check_signals();
    return take(wanted);
}

std::size_t file_reader::readinto(const py::handle& object) {
    check_open();
    const borrowed_room borrowed(object);
    const std::span<char> room = borrowed.bytes();
    const turn_taker::turn mine(turns_);
    std::size_t size = 0;
    try {
        while (size < room.size() && (!buffered().empty() || fill())) {
            const std::size_t taken = buffered().copy(&room[size], room.size() - size);
            used_ += taken;
            if ((size += taken) < room.size())
                check_signals();
        }
    } catch (const std::exception&) { // the caller will not learn what it has got
        const std::size_t dropped = size - std::min(size, used_);
        buffer_.insert(0, room.data(), dropped);
        used_ -= size - dropped;
        throw;
    }
    return size;
}

py::bytes file_reader::read1(std::optional<std::int64_t> size) {
    check_open();
    const turn_taker::turn mine(turns_);
    const std::size_t most = limit_of(size);
    if (buffered().empty() && most != 0)
        fill();
    return take(most);
}

py::bytes file_reader::readline(std::optional<std::int64_t> size) {
    check_open();
    const turn_taker::turn mine(turns_);
    const std::size_t most = limit_of(size);
    for (std::size_t searched = 0;;) {
        const std::string_view known = buffered().substr(0, most);
        if (const std::size_t feed = known.find('\n', searched); feed != std::string_view::npos)
            return take(feed + 1);
        searched = known.size();
        if (searched == most || !fill())
            return take(most);
    }
}

py::bytes file_reader::peek(std::int64_t /*size*/) {
    check_open();
    const turn_taker::turn mine(turns_);
    if (buffered().empty())
        fill();
    const std::string_view next = buffered().substr(0, chunk_size);
    return {next.data(), next.size()};
}

/// Or to the end, if that comes first. It decodes only the segment that it lands in.
void file_reader::jump_to(std::uint64_t offset) {
    if (offset != 0) {
        std::array<std::byte, 1> last{};
        open_archive();
        try {
            const gil_released others_may_run;
            offset = !archive_                               ? 0
                     : archive_->read(offset - 1, last) != 0 ? offset
                                                             : archive_->size();
        } catch (const std::exception&) {
            archive_.reset();
            throw;
        }
    }
    coder_.reset();
    input_.clear();
    buffer_.clear();
    position_ = input_used_ = used_ = 0;
    is_starved_ = true;
    is_in_place_ = false;
    has_jumped_ = offset != 0;
    offset_ = offset;
}

std::uint64_t file_reader::seek(std::int64_t offset, int whence) {
    check_open();
    const turn_taker::turn mine(turns_);
    if (whence < 0 || whence > 2)
        throw py::value_error("whence cannot be " + std::to_string(whence));
    const auto go_to = [&](std::uint64_t wanted) {
        const bool is_behind = wanted < offset_ - buffer_.size();
        if (origin_ && (is_behind || wanted > offset_ + chunk_size))
            return jump_to(wanted);
        if (is_behind)
            raise(py::module_::import("io").attr("UnsupportedOperation"),
                  "the compressed file cannot seek");
        for (; offset_ < wanted && (used_ = buffer_.size(), fill());)
            check_signals();
        used_ = buffer_.size() - static_cast<std::size_t>(offset_ - std::min(offset_, wanted));
    };
    if (whence == 2)
        go_to(std::numeric_limits<std::int64_t>::max());
    const std::uint64_t from = whence == 0 ? 0 : tell();
    const auto step = static_cast<std::uint64_t>(offset);
    go_to(offset < 0 && 0 - step > from ? 0 : from + step);
    return tell();
}

} // namespace aifv::python
