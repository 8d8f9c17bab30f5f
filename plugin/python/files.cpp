// The classes behind AifvFile and TextReader.

#include "python/file_reader.hpp"
#include "python/file_writer.hpp"

#include <pybind11/stl.h>

namespace aifv::python {
namespace {

/// Adds a function that becomes a method of AifvFile, and calls `method` of the file's reader or
/// writer. An interrupt could part a call from its data in any Python code on the way, so there is
/// none. `refuse` names the method that says why the file has no such side.
template <class Side, class Result, class Argument, class... Extras>
void add_method(py::module_& module, const char* name, Result (Side::*method)(Argument),
                const char* side, const char* refuse, const Extras&... extras) {
    const py::handle attribute = PyUnicode_InternFromString(side);
    module.attr(name) = py::cpp_function(
        [=](const py::handle& file, Argument argument) {
            py::object found = file.attr(attribute);
            if (found.is_none())
                found = call(file.attr(refuse));
            return (found.cast<Side&>().*method)(argument);
        },
        py::name(name), py::is_method(py::none()), extras...);
}

/// Where a TextReader is: so many characters after a position that tell() has given.
struct text_place {
    py::object position = py::int_(0);
    std::size_t characters = 0;
    bool is_lost = false; ///< Whether the wrapper may stand elsewhere.
};

/// Calls a method of io.TextIOWrapper on a TextReader, and keeps its place.
py::object read_text(const py::handle& method, const py::handle& file, const py::handle& size) {
    constexpr std::size_t most_characters = 65536;
    static const py::handle attribute = PyUnicode_InternFromString("_place");
    const py::object kept = file.attr(attribute);
    auto& place = kept.cast<text_place&>();
    if (place.is_lost || place.characters > most_characters)
        call(file.attr("_renew_place"));
    place.is_lost = true;
    py::object text = call(method, file, size);
    place.characters += py::len(text);
    place.is_lost = false;
    return text;
}

void add_text_methods(py::module_& module) {
    py::class_<text_place>(module, "TextPlace")
        .def(py::init())
        .def_readonly("position", &text_place::position)
        .def_readonly("characters", &text_place::characters)
        .def_readwrite("is_lost", &text_place::is_lost)
        .def("move_to",
             [](text_place& place, py::object position) { place = {std::move(position)}; });
    const py::object wrapper = py::module_::import("io").attr("TextIOWrapper");
    const py::handle read = py::object(wrapper.attr("read")).release();
    const py::handle readline = py::object(wrapper.attr("readline")).release();
    for (const auto& [name, method] : {std::pair{"read_text", read}, {"read_text_line", readline}})
        module.attr(name) = py::cpp_function(
            [method = method](const py::handle& file, const py::handle& size) {
                return read_text(method, file, size);
            },
            py::is_method(py::none()), py::arg("size") = -1);
    module.attr("next_text_line") = py::cpp_function(
        [readline](const py::handle& file) {
            py::object line = read_text(readline, file, py::int_(-1));
            if (py::len(line) == 0)
                throw py::stop_iteration();
            return line;
        },
        py::is_method(py::none()));
}

} // namespace

void add_files(py::module_& module) {
    add_text_methods(module);
    add_method(module, "write", &file_writer::write, "_writer", "_writing", py::arg("data"));
    add_method(module, "readinto", &file_reader::readinto, "_reader", "_reading", py::arg("b"));
    for (const auto& [name, method] :
         {std::pair{"read", &file_reader::read}, std::pair{"read1", &file_reader::read1},
          std::pair{"readline", &file_reader::readline}})
        add_method(module, name, method, "_reader", "_reading", py::arg("size") = -1);
    py::class_<file_writer>(module, "Writer")
        .def("flush", &file_writer::flush)
        .def("finish", &file_writer::finish)
        .def("close", &file_writer::close)
        .def("tell", &file_writer::tell);
    py::class_<stream_writer, file_writer>(module, "StreamWriter")
        .def(py::init<py::object, const params&>());
    py::class_<file_reader>(module, "Reader")
        .def(py::init<py::object, py::object, std::optional<std::uint64_t>, py::object,
                      const params&>())
        .def("peek", &file_reader::peek)
        .def("seek", &file_reader::seek)
        .def("tell", &file_reader::tell)
        .def("close", &file_reader::close);
    module.def("original_size", [](std::uint64_t size, const py::object& read) {
        const gil_released others_may_run;
        return archive(python_input(size, read)).size();
    });
}

} // namespace aifv::python
