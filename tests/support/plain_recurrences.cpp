#include "support/plain_recurrences.hpp"

#include <algorithm>
#include <limits>
#include <numeric>
#include <vector>

namespace aifv::test {

double plain_optimum(std::span<const double> probabilities, double master_cost, int tree,
                     int max_depth) {
    const int n = static_cast<int>(probabilities.size());
    const std::size_t side = probabilities.size() + 1;
    std::vector<double> w(side); // W(m)
    std::partial_sum(probabilities.begin(), probabilities.end(), w.begin() + 1);
    std::vector<double> table(side * side * side, std::numeric_limits<double>::infinity());
    const auto opt = [&](int m, int p, int z) -> double& {
        return table[(z * side + m) * side + p];
    };
    if (tree == 0) {
        opt(0, 2, 0) = opt(1, 0, 1) = 0;
    } else {
        opt(0, 3, 0) = opt(1, 1, 1) = 1;
        opt(1, 1, 0) = 1 - master_cost * w[1];
    }

    const bool limited = max_depth < 2 * n;
    std::vector<double> level_above;
    const auto before = [&](int m, int p, int z) {
        return (limited ? level_above : table)[(z * side + m) * side + p];
    };
    const auto relax = [&](int m, int p, int z) {
        double least = opt(m, p, z);
        for (int old_z = p % 2; old_z <= p; old_z += 2) {
            const int complete = (p - old_z) / 2;
            for (int old_m = old_z; old_m <= m - z; ++old_m) {
                const int old_p = complete + m - old_m;
                const double extra = tree == 0 ? w[old_m] - w[old_m - old_z] : w[old_m] - w[m - z];
                if (old_p <= n)
                    least = std::min(least, before(old_m, old_p, old_z) + (1 - w[old_m]) +
                                                master_cost * extra);
            }
        }
        opt(m, p, z) = least;
    };
    for (int sweeps = limited ? max_depth - tree : 1; sweeps > 0; --sweeps) {
        if (limited)
            level_above = table;
        for (int d = 1; d <= 2 * n; ++d)
            for (int m = std::max(0, (d - n + 1) / 2); 2 * m <= d; ++m)
                for (int z = 0; z <= m; ++z)
                    relax(m, d - 2 * m, z);
    }
    return opt(n, 0, 0);
}

} // namespace aifv::test
