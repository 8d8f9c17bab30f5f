// The module aifv._native, on which the package is built. It is no part of the API.

#include <aifv/codec.hpp>

#include "python/interpreter.hpp"

#include <pybind11/stl.h>

namespace aifv::python {
namespace {

/// Passes all of the data through a coder, and lets signals in between its steps. The output grows
/// in the object that is returned, since a copy of it would double the memory needed.
template <class Step>
py::bytes run(const py::handle& data, Step step) {
    constexpr std::size_t step_size = std::size_t{32} << 20;
    const borrowed_bytes whole(data);
    std::string_view rest = whole.text();
    py::object out = py::bytes(nullptr, 4096);
    Py_ssize_t size = 0;
    const auto resize = [&](Py_ssize_t wanted) {
        PyObject* bytes = out.release().ptr();
        if (_PyBytes_Resize(&bytes, wanted) != 0)
            throw py::error_already_set();
        out = py::reinterpret_steal<py::object>(bytes);
    };
    for (bool is_done = false; !is_done; check_signals()) {
        if (size == PyBytes_GET_SIZE(out.ptr()))
            resize(size + std::max<Py_ssize_t>(size / 2, 1 << 17));
        const std::span room(
            PyBytes_AS_STRING(out.ptr()) + size,
            std::min(static_cast<std::size_t>(PyBytes_GET_SIZE(out.ptr()) - size), step_size));
        const bool is_last = rest.size() <= step_size;
        const gil_released others_may_run;
        const progress made =
            step(bytes_of(rest.substr(0, step_size)), std::as_writable_bytes(room),
                 is_last ? then::finish : then::more);
        rest.remove_prefix(made.consumed);
        size += static_cast<Py_ssize_t>(made.produced);
        is_done = is_last && made.done;
    }
    resize(size);
    return py::reinterpret_steal<py::bytes>(out.release());
}

py::bytes copy_of(std::span<const std::byte> bytes) {
    return {reinterpret_cast<const char*>(bytes.data()), bytes.size()};
}

/// Runs `work` on the bytes of an object, without the GIL.
template <class Work>
auto with_bytes_of(const py::handle& data, Work work) {
    const borrowed_bytes bytes(data);
    const gil_released others_may_run;
    return work(bytes_of(bytes.text()));
}

void add_settings(py::module_& module) {
    module.def("train",
               [](const py::handle& sample) { return copy_of(with_bytes_of(sample, train)); });
    py::class_<dictionary>(module, "Dictionary")
        .def(py::init([](const py::handle& data) {
            return with_bytes_of(
                data, [](std::span<const std::byte> bytes) { return dictionary(bytes); });
        }))
        .def("__bytes__", [](const dictionary& self) { return copy_of(self.bytes()); })
        .def_property_readonly("id", &dictionary::id);
    py::class_<params>(module, "Params")
        .def(py::init([](int level, unsigned threads, const dictionary* given) {
            return params{.level = level,
                          .threads = threads,
                          .dictionary = given != nullptr ? *given : dictionary()};
        }));
}

void add_coders(py::module_& module) {
    module.def("compress", [](const py::handle& data, const params& settings) {
        encoder coder(settings);
        return run(data, [&](auto in, auto out, then next) { return coder.encode(in, out, next); });
    });
    module.def("decompress", [](const py::handle& data, params settings, std::uint64_t max_output) {
        settings.max_output = max_output;
        decoder coder(settings);
        return run(data, [&](auto in, auto out, then next) { return coder.decode(in, out, next); });
    });
}

/// With protocols 0 and 1, pickle would make an object of pybind11's base class, which aborts.
void forbid_pickling(const py::module_& module) {
    for (const auto& [name, value] : py::dict(module.attr("__dict__"))) {
        if (!py::isinstance<py::type>(value))
            continue;
        value.attr("__reduce__") = py::cpp_function(
            [](const py::handle& self) {
                throw py::type_error("cannot pickle '" + std::string(Py_TYPE(self.ptr())->tp_name) +
                                     "' object");
            },
            py::is_method(value));
    }
}

} // namespace
} // namespace aifv::python

PYBIND11_MODULE(_native, module) {
    using namespace aifv::python;
    module.attr("version") = AIFV_VERSION;
    module.attr("max_threads") = aifv::max_threads;
    py::register_local_exception_translator(translate);
    aifv::detail::count_forks();
    add_settings(module);
    add_coders(module);
    add_incremental_coders(module);
    add_files(module);
#ifdef AIFV_HAS_LOGS
    add_logs(module);
#endif
    forbid_pickling(module);
}
