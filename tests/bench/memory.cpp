#include "bench/scripts.hpp"
#include "bench/sections.hpp"

#include <aifv/filters.hpp>

#include "support/streams.hpp"

#include <boost/iostreams/device/null.hpp>
#include <boost/iostreams/filtering_stream.hpp>

#include <malloc.h>

namespace aifv::bench {
namespace {

namespace io = boost::iostreams;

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

} // namespace

void measure_memory(const std::vector<input>& inputs, std::uint64_t size) {
    const script_folder folder;
    for (std::size_t at = 0; at < inputs.size(); ++at)
        folder.put("log" + std::to_string(at), inputs[at].data);
    start_table("Memory of the filter program, on the inputs repeated",
                {"input, MB", "threads", "job", "peak MiB", "page faults", "allocations"});
    for (const std::string threads : {"1", "2"}) {
        for (const std::uint64_t part : {size / 50, size / 5, size}) {
            folder.run("while cat log*; do :; done 2>/dev/null | head -c " + std::to_string(part) +
                           " | aifv-bench-filter encode $1 encode >packed &&"
                           " aifv-bench-filter decode $1 decode <packed >/dev/null",
                       threads);
            for (const std::string job : {"encode", "decode"}) {
                double peak = 0;
                std::string faults;
                std::string allocations;
                std::istringstream(folder.get(job)) >> peak >> faults >> allocations;
                print_row({std::to_string(part / 1'000'000), threads, job, fixed(peak / 1024, 0),
                           faults, allocations});
            }
        }
    }
    const std::string lines = test::sample_log(5);
    const std::string packed = test::pack(lines); // short of a byte, the decoder keeps its state
    start_table("Allocated for five lines, in MiB", {"compressor", "decompressor"});
    print_row({memory_after<compressor>(lines),
               memory_after<decompressor>(packed.substr(0, packed.size() - 1))});
}

} // namespace aifv::bench
