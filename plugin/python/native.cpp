// The module aifv._native, on which the package is built. It is no part of the API. Every call
// that codes gives up the GIL; the Python side keeps each object to one thread at a time.

#include <aifv/detail/excerpt.hpp>

#include "stream/marker_search.hpp"

#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

namespace aifv::detail {
namespace {

namespace py = pybind11;
using without_gil = py::call_guard<py::gil_scoped_release>;

/// The memory of a bytes-like object, which cannot move or shrink meanwhile.
class borrowed_bytes {
public:
    borrowed_bytes(const py::handle& object, int access) {
        if (PyObject_GetBuffer(object.ptr(), &view_, access) != 0)
            throw py::error_already_set();
    }
    borrowed_bytes(const borrowed_bytes&) = delete;
    borrowed_bytes& operator=(const borrowed_bytes&) = delete;
    ~borrowed_bytes() { PyBuffer_Release(&view_); }

    [[nodiscard]] std::span<std::byte> bytes() const {
        return {static_cast<std::byte*>(view_.buf), static_cast<std::size_t>(view_.len)};
    }

private:
    Py_buffer view_{};
};

template <class Coder, auto Step>
std::tuple<std::size_t, std::size_t, bool> advance(Coder& coder, const py::object& in,
                                                   const py::object& out, then next) {
    const borrowed_bytes from(in, PyBUF_SIMPLE);
    const borrowed_bytes to(out, PyBUF_WRITABLE);
    const py::gil_scoped_release others_may_run;
    const progress made = (coder.*Step)(from.bytes(), to.bytes(), next);
    return {made.consumed, made.produced, made.done};
}

/// `read(offset, size)` returns bytes.
class python_input {
public:
    python_input(std::uint64_t size, py::object read) : size_(size), read_(std::move(read)) {}

    [[nodiscard]] random_access_input access() const {
        return {size_, [this](std::uint64_t offset, std::span<std::byte> out) {
                    const py::gil_scoped_acquire held;
                    const borrowed_bytes got(read_(offset, out.size()), PyBUF_SIMPLE);
                    if (got.bytes().size() != out.size())
                        throw error(error_kind::truncated, offset, "the file has shrunk");
                    std::ranges::copy(got.bytes(), out.begin());
                }};
    }

private:
    std::uint64_t size_;
    py::object read_;
};

using marker_fields = std::tuple<std::uint64_t, std::uint64_t, bool>;

std::optional<marker_fields> fields_of(const std::optional<found_marker>& found) {
    if (!found)
        return std::nullopt;
    return marker_fields{found->at, found->at + found->size, found->fields.after_line};
}

void translate(std::exception_ptr failure) { // NOLINT(performance-unnecessary-value-param)
    try {
        if (failure)
            std::rethrow_exception(failure);
    } catch (const error& cause) {
        const py::module_ errors = py::module_::import("aifv._errors");
        const bool is_cut = cause.kind() == error_kind::truncated;
        PyErr_SetString(errors.attr(is_cut ? "TruncatedAifvFile" : "BadAifvFile").ptr(),
                        cause.what());
    }
}

void add_coders(py::module_& module) {
    py::enum_<then>(module, "Then")
        .value("MORE", then::more)
        .value("FLUSH", then::flush)
        .value("FINISH", then::finish);
    py::class_<encoder>(module, "Encoder")
        .def(py::init([](int level, unsigned threads) {
            return encoder({.level = level, .threads = threads});
        }))
        .def("advance", advance<encoder, &encoder::encode>);
    py::class_<decoder>(module, "Decoder")
        .def(py::init([](unsigned threads, std::optional<std::uint64_t> max_output,
                         std::vector<std::string> match) {
            return decoder({.threads = threads,
                            .max_output = max_output.value_or(params{}.max_output),
                            .match = std::move(match)});
        }))
        .def("advance", advance<decoder, &decoder::decode>)
        .def("restart_at", restart_at, without_gil());
}

void add_input(py::module_& module) {
    py::class_<python_input>(module, "Input")
        .def(py::init<std::uint64_t, py::object>())
        .def(
            "segment_with",
            [](const python_input& input, std::uint64_t offset) {
                const excerpt found = locate(input.access(), {offset, offset}, {});
                return std::pair(found.position, offset - found.range.start);
            },
            without_gil())
        .def(
            "first_marker",
            [](const python_input& input, std::uint64_t from, std::uint64_t to) {
                return fields_of(first_marker(input.access(), from, to));
            },
            without_gil())
        .def(
            "last_marker",
            [](const python_input& input, std::uint64_t from, std::uint64_t to) {
                return fields_of(last_marker(input.access(), from, to));
            },
            without_gil())
        .def("plan_mend", [](const python_input& input) {
            mend_plan plan;
            if (const py::gil_scoped_release others_may_run; true)
                plan = plan_mend(input.access());
            const py::bytes ending(reinterpret_cast<const char*>(plan.ending.data()),
                                   plan.ending.size());
            return py::make_tuple(plan.keep, ending, plan.drops_damage);
        });
}

} // namespace
} // namespace aifv::detail

PYBIND11_MODULE(_native, module) {
    module.attr("version") = AIFV_VERSION;
    module.attr("max_threads") = aifv::max_threads;
    pybind11::register_local_exception_translator(aifv::detail::translate);
    aifv::detail::add_coders(module);
    aifv::detail::add_input(module);
}
