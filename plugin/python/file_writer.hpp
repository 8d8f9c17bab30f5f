#pragma once

#include <aifv/codec.hpp>

#include "python/interpreter.hpp"

#include <optional>

namespace aifv::python {

/// The writing side of an AifvFile. Once write() has been entered, its data is taken, whatever is
/// raised: io.TextIOWrapper has dropped its own copy by then.
class file_writer {
public:
    file_writer() = default;
    file_writer(const file_writer&) = delete;
    file_writer& operator=(const file_writer&) = delete;
    virtual ~file_writer() = default;

    std::size_t write(const py::handle& data);
    void flush();
    /// If it raises, it can be called again.
    void finish();
    /// From now on every call raises ValueError.
    void close() { is_closed_ = true; }
    [[nodiscard]] std::uint64_t tell() const { return size_; }

private:
    /// Takes all of the text, and passes on what it can.
    virtual void put(std::string_view text, then next) = 0;
    /// Whether a forked child can write too.
    [[nodiscard]] virtual bool outlasts_fork() const = 0;

    /// Returns false in a child that cannot write.
    bool check_state();
    void put_waiting(std::string_view more, then next);

    turn_taker turns_;
    std::string waiting_; ///< Small writes are gathered, which needs neither a turn nor the coder.
    std::uint64_t size_ = 0;
    unsigned generation_ = fork_generation();
    bool is_closed_ = false;
};

/// Writes one stream to a Python file object.
class stream_writer final : public file_writer {
public:
    stream_writer(py::object file, const params& settings);

private:
    void put(std::string_view text, then next) override;
    [[nodiscard]] bool outlasts_fork() const override { return false; }
    void send();
    [[nodiscard]] std::optional<std::uint64_t> try_to_tell() const;

    py::object file_;
    bool is_raw_;
    encoder coder_;
    std::string coded_; ///< Not yet taken by the file.
    std::string failure_;
};

} // namespace aifv::python
