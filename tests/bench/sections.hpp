#pragma once

// Each section prints Markdown tables.

#include "bench/measure.hpp"

namespace aifv::bench {

/// Size and speed beside the peers. Writes the plot to `plot_path` unless that is empty.
void compare_with_peers(const std::vector<input>& inputs, int passes, const std::string& plot_path);

/// Small batches with a dictionary, beside zstd with one and ourselves without.
void compare_dictionaries(const std::vector<input>& inputs, int passes);

/// The bytes model beside Huff0 and FSE, on the inputs and on sources from even to very skewed.
void compare_plain_coders(const std::vector<input>& inputs, int passes);

/// AIFV-2 beside Huffman codes and the entropy, on the same symbols.
void compare_codes(const std::vector<input>& inputs);

/// The builder beside Huff0 and the O(n^5) recurrences, and how many symbols its pairs code.
void compare_builders(const std::vector<input>& inputs);

/// The command and a filter program beside the peers' commands, and with two threads.
void compare_processes(const std::vector<input>& inputs, int passes, const std::string& plot_path);

/// The command beside another build of it, such as the last release.
void compare_builds(const std::vector<input>& inputs, int passes, const std::string& other);

/// --match, aifvgrep and a range of times, beside ripgrep and a full read.
void compare_searches(const std::vector<input>& inputs, int passes);

/// The spdlog sink beside spdlog's own, and with several writers.
void compare_logging(const std::vector<input>& inputs, int passes);

/// On the inputs repeated up to `size` bytes, and on parts of that.
void measure_memory(const std::vector<input>& inputs, std::uint64_t size);

void write_plot(std::vector<measured> points, const std::string& path);

} // namespace aifv::bench
