// Turns a gzip file on standard input into an aifv file, and counts its lines on the way.

#include <aifv/filters.hpp>
#include <boost/iostreams/device/file_descriptor.hpp>
#include <boost/iostreams/filter/counter.hpp>
#include <boost/iostreams/filter/gzip.hpp>
#include <boost/iostreams/filtering_stream.hpp>

#include <iostream>

int main() try {
    namespace io = boost::iostreams;
    io::filtering_istream in(aifv::compressor({.level = 9}) | io::counter() |
                             io::gzip_decompressor() |
                             io::file_descriptor_source(0, io::never_close_handle));
    std::cout.exceptions(std::ios::badbit | std::ios::failbit);
    std::cout << in.rdbuf() << std::flush;
    std::cerr << in.component<io::counter>(1)->lines() << " lines\n";
} catch (const std::exception& failure) {
    std::cerr << failure.what() << '\n';
    return 1;
}
