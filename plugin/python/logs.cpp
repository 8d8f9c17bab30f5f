// The plugin's log writer and reader, for Python.

#include <aifv/detail/failure.hpp>
#include <aifv/log_reader.hpp>
#include <aifv/rotating_log.hpp>

#include "logs/posix_file.hpp"
#include "logs/read/rotated_name.hpp"
#include "logs/read/times/time_bound.hpp"
#include "logs/read/times/time_extent.hpp"
#include "logs/writer_locks.hpp"
#include "python/file_reader.hpp"
#include "python/file_writer.hpp"

#include <pybind11/stl.h>

namespace aifv::python {
namespace {

/// For a file that is opened by name to append to it.
class appending_writer final : public file_writer {
public:
    appending_writer(const std::string& path, const params& settings) {
        const gil_released others_may_run;
        log_.emplace(path, log_file_params{.compression = settings});
    }

private:
    void put(std::string_view text, then next) override {
        const gil_released others_may_run;
        log_file& log = log_.value();
        log.write(text.data(), std::ssize(text));
        if (next == then::flush)
            log.flush();
        if (next == then::finish)
            log.close();
        else if (!log) // it stays so, since some text has been dropped
            std::rethrow_exception(log.failure());
    }
    [[nodiscard]] bool outlasts_fork() const override { return true; }

    std::optional<log_file> log_;
};

/// A log_reader, as an iterator of lines.
class line_reader {
public:
    line_reader(log_query query, py::object warn) : warn_(std::move(warn)) {
        query.on_notice = [this](const log_notice& notice) {
            // Later notes only say what a tailer sees happen.
            if (notice.is == log_notice::weight::warning ||
                (notice.is == log_notice::weight::note && !is_following_))
                warnings_.push_back(reader_->path().string() + ": " + notice.text);
        };
        follows_ = query.follow;
        reader_.emplace(std::move(query));
    }

    void open(const std::string& path) {
        const gil_released others_may_run;
        reader_.value().open(path);
        is_following_ = follows_;
    }

    void open_input(std::uint64_t size, py::object read, byte_range stretch, bool is_live,
                    std::optional<std::int64_t> changed) {
        read_ = std::move(read);
        const gil_released others_may_run;
        reader_.value().open(log_input{python_input(size, read_), stretch, is_live, changed});
    }

    /// Empty at the end.
    py::bytes read() {
        const turn_taker::turn mine(turns_);
        if (unread_.empty())
            fetch();
        py::bytes text(unread_.data(), unread_.size());
        unread_ = {};
        return text;
    }

    py::str next() {
        const turn_taker::turn mine(turns_);
        std::size_t end = 0;
        while ((end = unread_.find('\n') + 1) == 0) {
            started_ += std::exchange(unread_, {});
            if (!fetch())
                break;
        }
        std::string_view line = unread_.substr(0, end);
        unread_.remove_prefix(end);
        line = started_.empty() ? line : started_ += line;
        if (line.empty())
            throw py::stop_iteration();
        PyObject* const text = PyUnicode_DecodeUTF8(line.data(), std::ssize(line), "replace");
        started_.clear();
        if (text == nullptr)
            throw py::error_already_set();
        return py::reinterpret_steal<py::str>(text);
    }

    void close() {
        const turn_taker::turn mine(turns_);
        reader_.reset();
        unread_ = {};
        started_.clear();
    }

private:
    static std::string_view read_named(log_reader& reader) {
        try {
            return reader.read();
        } catch (const error& failure) {
            if (reader.path().empty())
                throw;
            throw detail::reworded(failure, reader.path().string() + ": ", {});
        } catch (const std::system_error& failure) {
            throw std::system_error(failure.code(), reader.path().string());
        }
    }

    /// Waits for more of a log that is followed. Returns false at the end.
    bool fetch() {
        for (bool waits = false; reader_; waits = true) {
            if (waits)
                check_signals();
            {
                const gil_released others_may_run;
                if (waits)
                    std::this_thread::sleep_for(std::chrono::milliseconds(25));
                unread_ = read_named(*reader_);
            }
            for (const std::string& warning : std::exchange(warnings_, {}))
                if (!warn_.is_none())
                    call(warn_, py::bytes(warning));
            if (!unread_.empty())
                return true;
            if (reader_->at_end())
                reader_.reset();
        }
        return false;
    }

    bool follows_ = false;
    bool is_following_ = false;
    py::object warn_;
    py::object read_;
    std::vector<std::string> warnings_;
    std::optional<log_reader> reader_;
    turn_taker turns_;
    std::string_view unread_;
    std::string started_; ///< A line whose end has not come yet.
};

void add_writers(py::module_& module) {
    py::class_<appending_writer, file_writer>(module, "AppendingWriter")
        .def(py::init<std::string, const params&>());
    py::class_<rotating_log>(module, "RotatingLog")
        .def(py::init([](const std::string& path, std::uint64_t max_size, std::size_t max_files,
                         const params& settings) {
            const gil_released others_may_run;
            return rotating_log(path, {.max_size = max_size,
                                       .max_files = max_files,
                                       .file = {.compression = settings, .shared = true}});
        }))
        .def("write",
             [](rotating_log& log, const std::string& record) {
                 const gil_released others_may_run;
                 log.write(record);
             })
        .def("close", [](rotating_log& log) {
            const gil_released others_may_run;
            log.close();
        });
    module.def("is_being_written", is_being_written);
    // The lock that the command takes on its output, and that keeps out the log writers.
    module.def("try_lock", [](int descriptor) {
        if (is_being_written(descriptor) || !posix::file::duplicate_of(descriptor).try_lock())
            return false;
        detail::mark_as_written(descriptor, true);
        return true;
    });
    module.def("unlock", [](int descriptor) {
        detail::mark_as_written(descriptor, false);
        posix::file::duplicate_of(descriptor).unlock();
    });
}

void add_reader(py::module_& module) {
    module.def("is_named_as_rotated", [](const std::string& path) {
        const std::string name = std::filesystem::path(path).filename().string();
        return detail::format_of_name(name) == detail::data_format::ours &&
               detail::ends_in_rotation_tag(name);
    });
    module.def("fixed_time", [](const std::string& text, bool is_end) {
        return detail::fixed_bound(text,
                                   is_end ? detail::range_end::until : detail::range_end::since);
    });
    module.attr("EMPTY_RANGE_NOTE") = py::bytes(std::string(detail::empty_range_note));
    py::class_<line_reader>(module, "LogReader")
        .def(py::init([](std::vector<std::string> match, bool ignore_case, std::string since,
                         std::string until, std::string time_after, std::string time_format,
                         std::optional<std::uint64_t> tail, bool follow, bool rotated,
                         bool reads_plain, bool needs_lines, py::object warn,
                         const dictionary* given) {
                 return std::make_unique<line_reader>(
                     log_query{.decoding = {.match = std::move(match),
                                            .ignore_case = ignore_case,
                                            .dictionary = given != nullptr ? *given : dictionary()},
                               .tail = tail,
                               .follow = follow,
                               .rotated = rotated,
                               .since = std::move(since),
                               .until = std::move(until),
                               .time_after = std::move(time_after),
                               .ends_last_line = false,
                               .reads_plain = reads_plain,
                               .needs_lines = needs_lines,
                               .time_format = std::move(time_format)},
                     std::move(warn));
             }),
             py::kw_only(), py::arg("match"), py::arg("ignore_case") = false, py::arg("since"),
             py::arg("until"), py::arg("time_after"), py::arg("time_format") = "",
             py::arg("tail") = py::none(), py::arg("follow") = false, py::arg("rotated") = false,
             py::arg("reads_plain") = true, py::arg("needs_lines") = false,
             py::arg("warn") = py::none(), py::arg("dictionary") = py::none())
        .def("open", &line_reader::open)
        .def("open_input",
             [](line_reader& reader, std::uint64_t size, py::object read, std::uint64_t start,
                std::uint64_t end, bool is_live, std::optional<std::int64_t> changed) {
                 reader.open_input(size, std::move(read), {start, end}, is_live, changed);
             })
        .def("read", &line_reader::read)
        .def("close", &line_reader::close)
        .def("__iter__", [](const py::object& self) { return self; })
        .def("__next__", &line_reader::next);
}

} // namespace

void add_logs(py::module_& module) {
    add_writers(module);
    add_reader(module);
}

} // namespace aifv::python
