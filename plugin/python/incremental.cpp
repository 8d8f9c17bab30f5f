// The classes behind Compressor and Decompressor.

#include "python/growing_output.hpp"
#include "python/interpreter.hpp"

namespace aifv::python {
namespace {

class incremental_encoder {
public:
    explicit incremental_encoder(const params& settings) : coder_(settings) {}

    py::bytes encode(const py::handle& data, then next) {
        const borrowed_bytes bytes(data);
        const turn_taker::turn mine(turns_);
        if (has_ended_)
            throw py::value_error("the stream has been ended by flush()");
        std::string out;
        {
            const gil_released others_may_run;
            encode_onto(out, coder_, bytes_of(bytes.text()), next);
        }
        has_ended_ = next == then::finish;
        return out;
    }

private:
    encoder coder_;
    turn_taker turns_;
    bool has_ended_ = false;
};

class incremental_decoder {
public:
    explicit incremental_decoder(params settings) : coder_(for_one_stream(std::move(settings))) {}

    py::bytes decode(const py::handle& data, Py_ssize_t max_length) {
        const borrowed_bytes bytes(data);
        const turn_taker::turn mine(turns_);
        if (has_ended_)
            raise(PyExc_EOFError, "the end of the stream has been reached already");
        if (2 * used_ >= input_.size())
            input_.erase(0, std::exchange(used_, 0));
        input_ += bytes.text();
        const std::size_t most =
            max_length < 0 ? std::string::npos : static_cast<std::size_t>(max_length);
        std::string out;
        progress made;
        {
            const gil_released others_may_run;
            do {
                made = produce_onto(out, most, [&](std::span<std::byte> room) {
                    return coder_.decode(bytes_of(input_).subspan(used_), room, then::flush);
                });
                used_ += made.consumed;
            } while (!made.done && out.size() < most);
        }
        has_ended_ = coder_.stream_ended();
        needs_input_ = made.done && !has_ended_;
        return out;
    }

    [[nodiscard]] bool has_ended() const { return has_ended_; }
    [[nodiscard]] bool needs_input() const { return needs_input_; }
    [[nodiscard]] py::bytes unused_data() const { return has_ended_ ? input_.substr(used_) : ""; }

private:
    static params for_one_stream(params settings) {
        settings.single_stream = true;
        return settings;
    }

    decoder coder_;
    turn_taker turns_;
    std::string input_;
    std::size_t used_ = 0;
    bool has_ended_ = false;
    bool needs_input_ = true;
};

} // namespace

void add_incremental_coders(py::module_& module) {
    py::class_<incremental_encoder>(module, "Compressor")
        .def(py::init<const params&>())
        .def(
            "compress",
            [](incremental_encoder& self, const py::handle& data) {
                return self.encode(data, then::more);
            },
            py::arg("data"), "Returns as much of the stream as is ready, which may be nothing.")
        .def(
            "flush",
            [](incremental_encoder& self, bool finish) {
                return self.encode(py::bytes(), finish ? then::finish : then::flush);
            },
            py::kw_only(), py::arg("finish") = true,
            "Returns the rest of the stream. With finish=False, the stream then goes on.");
    py::class_<incremental_decoder>(module, "Decompressor")
        .def(py::init<params>())
        .def("decompress", &incremental_decoder::decode, py::arg("data"),
             py::arg("max_length") = -1,
             "Returns the data that is ready, or at most max_length bytes of it.")
        .def_property_readonly("eof", &incremental_decoder::has_ended)
        .def_property_readonly("needs_input", &incremental_decoder::needs_input)
        .def_property_readonly("unused_data", &incremental_decoder::unused_data);
}

} // namespace aifv::python
