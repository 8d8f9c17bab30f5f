#pragma once

#include <aifv/archive.hpp>

#include "python/interpreter.hpp"

#include <optional>

namespace aifv::python {

/// An input whose bytes come from `read(offset, size)`. It is for use without the GIL, and `read`
/// must outlive it.
random_access_input python_input(std::uint64_t size, const py::object& read);

/// The reading side of an AifvFile. Data leaves its buffer only when a call returns it, so an
/// exception skips nothing. The end of the file is never final.
class file_reader {
public:
    /// `origin` is where the data starts, if the file can seek. `is_live()` tells whether a writer
    /// holds it.
    file_reader(py::object file, py::object read, std::optional<std::uint64_t> origin,
                py::object is_live, const params& settings);

    py::bytes read(std::optional<std::int64_t> size);
    std::size_t readinto(const py::handle& object);
    py::bytes read1(std::optional<std::int64_t> size);
    py::bytes readline(std::optional<std::int64_t> size);
    py::bytes peek(std::int64_t size);
    std::uint64_t seek(std::int64_t offset, int whence);
    [[nodiscard]] std::uint64_t tell() const;

    void close() { is_closed_ = true; }

private:
    [[nodiscard]] std::string_view buffered() const {
        return std::string_view(buffer_).substr(used_);
    }
    void check_open() const;
    py::bytes take(std::size_t size);
    /// Adds to the buffer. Returns false at the end.
    bool fill();
    bool decode_more();
    bool meet_end();
    bool read_archive();
    void open_archive();
    void jump_to(std::uint64_t offset);

    py::object file_;
    py::object read_;
    py::object read_at_;
    py::object is_live_;
    std::optional<std::uint64_t> origin_;
    dictionary dictionary_;
    turn_taker turns_;
    std::string buffer_;
    std::size_t used_ = 0;
    std::uint64_t offset_ = 0; ///< In the data, of the end of the buffer.

    // Reading from the start on.
    decoder coder_;
    std::string input_;
    std::size_t input_used_ = 0;
    std::uint64_t position_ = 0; ///< In the compressed data, of the end of input_.
    bool is_starved_ = true;
    bool is_in_place_ = true; ///< Whether the file stands at position_.

    // Reading after a seek.
    bool has_jumped_ = false;
    std::optional<archive> archive_;
    std::uint64_t archive_size_ = 0;

    bool is_closed_ = false;
};

} // namespace aifv::python
