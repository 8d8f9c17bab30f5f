#include <aifv/filters.hpp>
#include <boost/iostreams/device/file_descriptor.hpp>
#include <boost/iostreams/filtering_stream.hpp>

#include <cstdio>

int main() try {
    namespace io = boost::iostreams;
    io::filtering_ostream out(aifv::compressor() | io::file_descriptor_sink("app.log.aifv"));
    out << "service started" << std::endl; // readable from here on, even after a crash
    out.reset();                           // ends the stream, and throws if a write failed
} catch (const std::exception& failure) {
    std::fprintf(stderr, "%s\n", failure.what());
    return 1;
}
