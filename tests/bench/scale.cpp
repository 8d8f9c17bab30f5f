#include "bench/sections.hpp"

#include <aifv/filters.hpp>

#include "support/samples.hpp"

#include <boost/iostreams/device/null.hpp>
#include <boost/iostreams/filtering_stream.hpp>

#include <cstring>
#include <fstream>
#include <future>

#include <malloc.h>

namespace aifv::bench {
namespace {

namespace io = boost::iostreams;

double status_in_mib(const std::string& field) {
    std::ifstream status("/proc/self/status");
    std::string word;
    while (status >> word && word != field) {
    }
    double kib = 0;
    if (!(status >> kib))
        throw std::runtime_error("/proc/self/status has no " + field);
    return kib / 1024;
}

/// How far the process's resident memory rises while the filter works.
template <class Filter>
std::string peak_memory(std::string_view data, unsigned threads) {
    malloc_trim(0);
    if (!(std::ofstream("/proc/self/clear_refs") << "5" << std::flush))
        return "not measured";
    const double before = status_in_mib("VmRSS:");
    io::filtering_ostream out(Filter(params{.threads = threads}) | io::null_sink());
    out.write(data.data(), std::ssize(data));
    out.reset();
    return fixed(status_in_mib("VmHWM:") - before, 0);
}

double allocated_mib() {
    const struct mallinfo2 heap = mallinfo2();
    return static_cast<double>(heap.uordblks + heap.hblkhd) / (1 << 20);
}

template <class Filter>
std::string memory_after(std::string_view data) {
    const double before = allocated_mib();
    io::filtering_ostream out{Filter() | io::null_sink()};
    out << data << std::flush;
    return fixed(allocated_mib() - before);
}

/// Two threads that share nothing, each with half of the data: the most that this machine allows.
codec independent_halves() {
    const auto middle = std::make_shared<std::size_t>();
    const auto side_by_side = [](auto code, std::string_view in, std::size_t cut,
                                 std::string& out) {
        const auto room = test::room_in(out);
        auto other = std::async(std::launch::async, [&] {
            return code(test::bytes_of(in.substr(cut)), room.subspan(out.size() / 2), {});
        });
        const std::size_t first =
            code(test::bytes_of(in.substr(0, cut)), room.first(out.size() / 2), {});
        const std::size_t second = other.get();
        if (first != out.size() / 2)
            std::memmove(&out[first], &out[out.size() / 2], second);
        return std::pair{first, first + second};
    };
    return {"two halves",
            [=](std::string_view in, std::string& out) {
                const auto [first, all] = side_by_side(compress, in, in.size() / 2, out);
                *middle = first;
                return all;
            },
            [=](std::string_view in, std::string& out) {
                return side_by_side(decompress, in, *middle, out).second;
            }};
}

std::string packed(std::string_view data) {
    std::string out(compress_bound(data.size()), 0);
    out.resize(compress(test::bytes_of(data), test::room_in(out), {.threads = 0}));
    return out;
}

} // namespace

void measure_scale(const std::vector<input>& inputs, std::size_t size) {
    std::vector<input> large{{"the repeated inputs", {}}};
    std::string& data = large[0].data;
    data.reserve(size);
    for (std::size_t next = 0; data.size() < size; ++next)
        data.append(inputs[next % inputs.size()].data, 0, size - data.size());

    const auto timed = measure({aifv_one_shot("one thread", {}),
                                aifv_one_shot("two threads", {.threads = 2}), independent_halves()},
                               large, 5);
    start_table(
        "Threads, on " + std::to_string(size / 1'000'000) + " MB",
        {"", "one thread, MB/s", "two threads, MB/s", "times faster", "two unrelated threads"});
    for (const auto speed : {&result::encode_speed, &result::decode_speed})
        print_row({speed == &result::encode_speed ? "encode" : "decode",
                   fixed(timed[0].mean.*speed, 0), fixed(timed[1].mean.*speed, 0),
                   fixed(timed[1].mean.*speed / timed[0].mean.*speed),
                   fixed(timed[2].mean.*speed / timed[0].mean.*speed)});

    start_table("Memory of a filter, in MiB", {"input", "threads", "compressor", "decompressor"});
    for (const std::size_t part : {size / 10, size}) {
        const std::string_view original(data.data(), part);
        const std::string compressed = packed(original);
        for (const unsigned threads : {1, 2})
            print_row({std::to_string(part / 1'000'000) + " MB, peak resident",
                       std::to_string(threads), peak_memory<compressor>(original, threads),
                       peak_memory<decompressor>(compressed, threads)});
    }
    const std::string lines = test::sample_log(5);
    const std::string unended = packed(lines); // without its last byte, the decoder keeps its state
    print_row({"five lines, allocated", "1", memory_after<compressor>(lines),
               memory_after<decompressor>(unended.substr(0, unended.size() - 1))});
}

} // namespace aifv::bench
