#pragma once

#include "bench/codecs.hpp"

#include <algorithm>
#include <chrono>
#include <cmath>
#include <iomanip>
#include <iostream>
#include <sstream>

namespace aifv::bench {

struct input {
    std::string name;
    std::string data;
};

struct result {
    double ratio = 0;        ///< Original size over compressed size.
    double encode_speed = 0; ///< In MB/s of original data.
    double decode_speed = 0;
};

struct measured {
    std::string name;
    std::vector<result> by_input;
    result mean; ///< Geometric.
};

/// The best speed of each codec on each input. Codecs take turns, so that a busy spell on the
/// machine hits them alike. Throws if a round trip fails.
std::vector<measured> measure(const std::vector<codec>& codecs, const std::vector<input>& inputs,
                              int passes);

double geometric_mean(const std::vector<double>& values);
void take_means(std::vector<measured>& all);
const measured& named(const std::vector<measured>& all, const std::string& name);

struct pairing {
    std::string ours;
    std::string peer;
};

void print_absolute(const std::string& title, const std::vector<measured>& all);
void print_pairings(const std::vector<measured>& all, const std::vector<input>& inputs,
                    const std::vector<pairing>& pairings);

/// The quickest of as many runs as fit in `budget` seconds, and of at least one.
template <class Work>
double best_seconds(double budget, Work work) {
    double best = INFINITY;
    for (double spent = 0; spent <= budget;) {
        const auto start = std::chrono::steady_clock::now();
        work();
        const double took =
            std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
        best = std::min(best, took);
        spent += took;
    }
    return best;
}

inline std::string fixed(double number, int decimals = 2) {
    std::ostringstream text;
    text << std::fixed << std::setprecision(decimals) << number;
    return text.str();
}

inline void print_row(const std::vector<std::string>& cells) {
    for (const std::string& cell : cells)
        std::cout << "| " << cell << ' ';
    std::cout << "|\n" << std::flush;
}

inline void start_table(const std::string& title, const std::vector<std::string>& heads) {
    std::cout << "\n### " << title << "\n\n";
    print_row(heads);
    print_row(std::vector<std::string>(heads.size(), "---"));
}

} // namespace aifv::bench
