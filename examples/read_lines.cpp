// Prints a compressed log with line numbers, and tells damage from the end of the file.

#include <aifv/filters.hpp>
#include <boost/iostreams/device/file_descriptor.hpp>
#include <boost/iostreams/filtering_stream.hpp>

#include <iostream>

int main(int count, char** arguments) try {
    namespace io = boost::iostreams;
    io::filtering_istream in(aifv::decompressor() |
                             io::file_descriptor_source(count > 1 ? arguments[1] : "app.log.aifv"));
    int number = 0;
    for (std::string line; std::getline(in, line);)
        std::cout << ++number << ": " << line << '\n';
    if (in.bad()) // getline has swallowed the exception, but the filter keeps it
        std::rethrow_exception(in.component<aifv::decompressor>(0)->failure());
} catch (const std::exception& failure) {
    std::cerr << failure.what() << '\n';
    return 1;
}
