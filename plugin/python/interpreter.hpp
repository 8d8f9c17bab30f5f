#pragma once

// Living with the interpreter: its lock, its signals and its exit.
//
// Python runs a signal's handler between any two of its own instructions, so no state that spans
// calls is kept in Python. A native call either finishes, or raises with nothing lost.

#include "support/portability_threads.hpp"

#include <pybind11/pybind11.h>

#include <span>
#include <thread>

namespace aifv::python {

namespace py = pybind11;
using detail::fork_generation;

[[noreturn]] void sleep_for_ever();

/// For a call of the C API that may take the GIL. Once the interpreter is exiting, that ends a
/// daemon thread by unwinding its stack, and destructors would run without the GIL. So the thread
/// is left asleep instead, as Python 3.14 does itself.
template <class Call>
auto outliving_exit(Call call) {
    try {
        return call();
    } catch (...) { // C throws nothing else
        sleep_for_ever();
    }
}

/// While it lives, other threads may run, and this one must not touch Python.
class gil_released {
public:
    gil_released() : state_(PyEval_SaveThread()) {}
    gil_released(const gil_released&) = delete;
    gil_released& operator=(const gil_released&) = delete;
    ~gil_released() {
        outliving_exit([&] { PyEval_RestoreThread(state_); });
    }

private:
    PyThreadState* state_;
};

/// The reverse, inside one of those.
class gil_held {
public:
    gil_held() : state_(outliving_exit(PyGILState_Ensure)) {}
    gil_held(const gil_held&) = delete;
    gil_held& operator=(const gil_held&) = delete;
    ~gil_held() { PyGILState_Release(state_); }

private:
    PyGILState_STATE state_;
};

template <class... Arguments>
py::object call(const py::handle& function, Arguments&&... arguments) {
    const py::tuple all = py::make_tuple(std::forward<Arguments>(arguments)...);
    PyObject* const result =
        outliving_exit([&] { return PyObject_CallObject(function.ptr(), all.ptr()); });
    if (result == nullptr)
        throw py::error_already_set();
    return py::reinterpret_steal<py::object>(result);
}

/// Throws a Python exception of this type.
[[noreturn]] void raise(const py::handle& type, const std::string& message);

/// Throws what a signal's handler raises.
void check_signals();

/// The memory of a bytes-like object, which cannot move or shrink meanwhile.
class borrowed_bytes {
public:
    explicit borrowed_bytes(const py::handle& object);
    borrowed_bytes(const borrowed_bytes&) = delete;
    borrowed_bytes& operator=(const borrowed_bytes&) = delete;
    ~borrowed_bytes() { PyBuffer_Release(&view_); }

    [[nodiscard]] std::string_view text() const {
        return {static_cast<const char*>(view_.buf), static_cast<std::size_t>(view_.len)};
    }

private:
    Py_buffer view_{};
};

/// The same, for one that is to be written to.
class borrowed_room {
public:
    explicit borrowed_room(const py::handle& object);
    borrowed_room(const borrowed_room&) = delete;
    borrowed_room& operator=(const borrowed_room&) = delete;
    ~borrowed_room() { PyBuffer_Release(&view_); }

    [[nodiscard]] std::span<char> bytes() const {
        return {static_cast<char*>(view_.buf), static_cast<std::size_t>(view_.len)};
    }

private:
    Py_buffer view_{};
};

inline std::span<const std::byte> bytes_of(std::string_view text) {
    return std::as_bytes(std::span(text));
}

/// Keeps an object to one thread at a time, though its calls give up the GIL. It is taken and given
/// back with the GIL held, so that is all the lock that it needs, and a fork cannot leave it
/// locked.
class turn_taker {
public:
    class turn {
    public:
        /// Throws RuntimeError if this thread has it already, as in a signal's handler.
        explicit turn(turn_taker& from);
        turn(const turn&) = delete;
        turn& operator=(const turn&) = delete;
        ~turn() { from_.holder_ = std::thread::id(); }

    private:
        turn_taker& from_;
    };

    [[nodiscard]] bool is_held_here() const { return holder_ == std::this_thread::get_id(); }

private:
    std::thread::id holder_;
    unsigned generation_ = 0;
};

/// Sets the Python exception for one of the plugin's.
void translate(std::exception_ptr failure);

void add_incremental_coders(py::module_& module);
void add_files(py::module_& module);
void add_logs(py::module_& module);

} // namespace aifv::python
