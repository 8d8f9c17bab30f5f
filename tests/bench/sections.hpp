#pragma once

// Each section prints Markdown tables.

#include "bench/measure.hpp"

namespace aifv::bench {

/// Size and speed beside the peers. Writes the plot to `plot_path` unless that is empty.
void compare_with_peers(const std::vector<input>& inputs, int passes, const std::string& plot_path);

/// AIFV-2 beside Huffman codes and the entropy, on the same symbols.
void compare_codes(const std::vector<input>& inputs);

/// The builder beside Huff0 and the O(n^5) recurrences, and how many symbols its pairs code.
void compare_builders(const std::vector<input>& inputs);

/// Threads and memory, on the inputs repeated up to `size` bytes.
void measure_scale(const std::vector<input>& inputs, std::size_t size);

void write_plot(std::vector<measured> points, const std::string& path);

} // namespace aifv::bench
