#include "python/interpreter.hpp"

#include <aifv/error.hpp>

#include <chrono>

namespace aifv::python {
namespace {

void raise_os_error(const std::error_code& code, const std::string& message) {
    const auto text = py::reinterpret_steal<py::object>(PyUnicode_DecodeFSDefault(message.c_str()));
    PyErr_SetObject(PyExc_OSError, py::make_tuple(code.value(), text).ptr());
}

} // namespace

void sleep_for_ever() {
    for (;;)
        std::this_thread::sleep_for(std::chrono::hours(1));
}

void raise(const py::handle& type, const std::string& message) {
    PyErr_SetString(type.ptr(), message.c_str());
    throw py::error_already_set();
}

void check_signals() {
    if (outliving_exit(PyErr_CheckSignals) != 0)
        throw py::error_already_set();
}

borrowed_room::borrowed_room(const py::handle& object) {
    if (PyArg_Parse(object.ptr(), "w*", &view_) == 0)
        throw py::error_already_set();
}

borrowed_bytes::borrowed_bytes(const py::handle& object) {
    if (PyObject_GetBuffer(object.ptr(), &view_, PyBUF_SIMPLE) == 0)
        return;
    // Its bytes may only lie apart.
    if (PyObject_CheckBuffer(object.ptr()) == 0)
        throw py::error_already_set();
    PyErr_Clear();
    const auto joined = py::reinterpret_steal<py::object>(PyBytes_FromObject(object.ptr()));
    if (!joined || PyObject_GetBuffer(joined.ptr(), &view_, PyBUF_SIMPLE) != 0)
        throw py::error_already_set();
}

turn_taker::turn::turn(turn_taker& from) : from_(from) {
    if (std::exchange(from.generation_, fork_generation()) != fork_generation() &&
        !from.is_held_here())
        from.holder_ = std::thread::id();
    if (from.is_held_here())
        throw std::runtime_error("a file was used again in mid-call, as by a signal's handler");
    for (auto pause = std::chrono::microseconds(20); from.holder_ != std::thread::id();
         pause = std::min(2 * pause, std::chrono::microseconds(2000))) {
        if (Py_IsInitialized() == 0) // its holder will never wake
            throw std::runtime_error("a daemon thread still has the file");
        const gil_released others_may_run;
        std::this_thread::sleep_for(pause);
    }
    from.holder_ = std::this_thread::get_id();
}

void translate(std::exception_ptr failure) { // NOLINT(performance-unnecessary-value-param)
    try {
        if (failure)
            std::rethrow_exception(failure);
    } catch (const error& cause) {
        try {
            std::rethrow_if_nested(cause);
        } catch (const std::system_error& inner) {
            return raise_os_error(inner.code(), cause.what());
        }
        const auto text =
            py::reinterpret_steal<py::object>(PyUnicode_DecodeFSDefault(cause.what()));
        if (cause.kind() == error_kind::sink_failed)
            return PyErr_SetObject(PyExc_OSError, text.ptr());
        const py::module_ errors = py::module_::import("aifv._errors");
        PyErr_SetObject(
            errors.attr(cause.kind() == error_kind::truncated ? "TruncatedAifvFile" : "BadAifvFile")
                .ptr(),
            text.ptr());
    } catch (const std::system_error& cause) {
        raise_os_error(cause.code(), cause.what());
    }
}

} // namespace aifv::python
