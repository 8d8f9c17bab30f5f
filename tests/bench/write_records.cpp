// Prints made-up orders as one of Boost's text archives, to measure data of that kind.

#include "support/samples.hpp"

#include <boost/archive/text_oarchive.hpp>
#include <boost/serialization/string.hpp>
#include <boost/serialization/vector.hpp>

#include <array>
#include <iostream>

namespace {

struct order {
    std::uint64_t id = 0;
    std::uint64_t time = 0;
    std::string state;
    double price = 0;
    std::vector<std::size_t> items;

    template <class Archive>
    void serialize(Archive& archive, unsigned /*version*/) {
        archive& id& time& state& price& items;
    }
};

} // namespace

int main() try {
    aifv::test::random_source random(1);
    constexpr std::array states{"delivered", "shipped", "paid", "cancelled"};
    std::vector<order> orders(100'000);
    order next{1'000'000, 1'700'000'000, {}, 0, {}};
    for (order& one : orders) {
        ++next.id;
        next.time += random.skewed(60);
        next.state = states.at(random.skewed(states.size()));
        next.price = static_cast<double>(random.skewed(50'000)) / 100;
        next.items.resize(1 + random.skewed(5));
        for (std::size_t& item : next.items)
            item = 10'000 + random.skewed(3000);
        one = next;
    }
    boost::archive::text_oarchive(std::cout) << orders;
} catch (const std::exception& failure) {
    std::cerr << failure.what() << '\n';
    return 1;
}
