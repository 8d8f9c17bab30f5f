// Trains a dictionary on the first half of a log, and compresses the second in small batches, each
// on its own, as a shipper would.

#include <aifv/codec.hpp>
#include <aifv/dictionary.hpp>

#include <iostream>
#include <iterator>

int main() {
    const std::string log(std::istreambuf_iterator<char>(std::cin), {});
    const std::string_view sample = std::string_view(log).substr(0, log.size() / 2);

    // Save these bytes: the receiver needs the very same.
    const std::vector<std::byte> saved = aifv::train(std::as_bytes(std::span(sample)));
    const aifv::params settings{.dictionary = aifv::dictionary(saved)};

    std::size_t with = 0;
    std::size_t without = 0;
    for (std::string_view rest = std::string_view(log).substr(sample.size()); !rest.empty();) {
        const std::string_view batch =
            rest.substr(0, std::min(rest.find('\n', 1024), rest.size()) + 1);
        rest.remove_prefix(batch.size());
        std::vector<std::byte> packed(aifv::compress_bound(batch.size()));
        without += aifv::compress(std::as_bytes(std::span(batch)), packed);
        packed.resize(aifv::compress(std::as_bytes(std::span(batch)), packed, settings));
        with += packed.size();

        std::string received(batch.size(), 0);
        aifv::decompress(packed, std::as_writable_bytes(std::span(received)), settings);
        if (received != batch)
            return 1;
    }
    std::cout << with << " bytes with the dictionary, and " << without << " without\n";
}
