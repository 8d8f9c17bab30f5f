#include "python/file_writer.hpp"

#include "python/growing_output.hpp"

namespace aifv::python {
namespace {

constexpr std::size_t most_gathered = std::size_t{128} << 10;

} // namespace

bool file_writer::check_state() {
    if (is_closed_)
        throw py::value_error("I/O operation on closed file");
    if (generation_ == fork_generation())
        return true;
    waiting_.clear(); // it is the parent's to write
    generation_ = outlasts_fork() ? fork_generation() : generation_;
    return outlasts_fork();
}

void file_writer::put_waiting(std::string_view more, then next) {
    const turn_taker::turn mine(turns_);
    // Other threads gather anew meanwhile.
    std::string text;
    text.swap(waiting_);
    if (text.empty())
        return put(more, next);
    put(text += more, next);
    text.clear();
    if (waiting_.empty())
        waiting_.swap(text);
}

std::size_t file_writer::write(const py::handle& data) {
    if (!check_state())
        raise(PyExc_OSError, "a forked child cannot go on with its parent's stream");
    const borrowed_bytes bytes(data);
    const std::string_view text = bytes.text();
    size_ += text.size();
    if (waiting_.size() + text.size() < most_gathered || turns_.is_held_here())
        waiting_ += text;
    else
        put_waiting(text, then::more);
    return text.size();
}

void file_writer::flush() {
    if (check_state())
        put_waiting({}, then::flush);
}

void file_writer::finish() {
    if (check_state())
        put_waiting({}, then::finish);
}

stream_writer::stream_writer(py::object file, const params& settings)
    : file_(std::move(file)),
      is_raw_(py::isinstance(file_, py::module_::import("io").attr("RawIOBase"))),
      coder_(settings) {}

void stream_writer::put(std::string_view text, then next) {
    if (!failure_.empty()) // going on could leave a hole
        raise(PyExc_OSError, "an earlier write failed: " + failure_);
    {
        const gil_released others_may_run;
        encode_onto(coded_, coder_, bytes_of(text), next);
    }
    send();
    if (next != then::more && py::hasattr(file_, "flush"))
        call(file_.attr("flush"));
}

std::optional<std::uint64_t> stream_writer::try_to_tell() const {
    try {
        return is_raw_ ? std::nullopt
                       : std::optional(call(file_.attr("tell")).cast<std::uint64_t>());
    } catch (const py::error_already_set& raised) {
        if (!raised.matches(PyExc_OSError) && !raised.matches(PyExc_AttributeError) &&
            !raised.matches(PyExc_NotImplementedError))
            throw;
    } catch (const py::cast_error&) { // it does not know either
    }
    return std::nullopt;
}

/// A raw file that raises has taken nothing. Any other may have taken some, and its position tells.
void stream_writer::send() {
    while (!coded_.empty()) {
        const std::optional<std::uint64_t> before = try_to_tell();
        try {
            const py::object taken = call(file_.attr("write"), py::bytes(coded_));
            const std::size_t size = !is_raw_          ? coded_.size()
                                     : taken.is_none() ? 0
                                                       : taken.cast<std::size_t>();
            if (size == 0)
                raise(PyExc_BlockingIOError, "the file takes no more");
            coded_.erase(0, size);
        } catch (const py::error_already_set& raised) {
            const std::optional<std::uint64_t> after = before ? try_to_tell() : std::nullopt;
            if (after && *after - *before <= coded_.size())
                coded_.erase(0, static_cast<std::size_t>(*after - *before));
            else if (!is_raw_ && raised.matches(PyExc_OSError))
                failure_ = py::str(raised.value());
            throw;
        }
    }
}

} // namespace aifv::python
