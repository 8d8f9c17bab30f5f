// Compresses in memory with aifv::plugin, which needs no Boost.

#include <aifv/codec.hpp>

#include <iostream>

int main() {
    std::string log;
    for (int request = 1; request <= 1000; ++request)
        log += "request " + std::to_string(request) + " served\n";

    std::vector<std::byte> packed(aifv::compress_bound(log.size()));
    packed.resize(aifv::compress(std::as_bytes(std::span(log)), packed));

    std::string restored(log.size(), 0);
    aifv::decompress(packed, std::as_writable_bytes(std::span(restored)));
    std::cout << log.size() << " bytes became " << packed.size() << '\n';
    return restored == log ? 0 : 1;
}
