// Sends messages over a loopback TCP connection. Each is flushed, and arrives before the next is
// written, while the history keeps them small.

#include <aifv/filters.hpp>
#include <boost/iostreams/device/file_descriptor.hpp>
#include <boost/iostreams/filtering_stream.hpp>

#include <cstdio>
#include <iostream>

#include <netinet/in.h>
#include <netinet/tcp.h>

int main() { // NOLINT(bugprone-exception-escape): a failure may end an example
    sockaddr_in address{AF_INET, 0, {htonl(INADDR_LOOPBACK)}, {}};
    auto* const name = reinterpret_cast<sockaddr*>(&address);
    socklen_t size = sizeof address;
    const int listener = socket(AF_INET, SOCK_STREAM, 0);
    const int client = socket(AF_INET, SOCK_STREAM, 0);
    const int on = 1; // or TCP would hold small writes back
    if (bind(listener, name, size) != 0 || listen(listener, 1) != 0 ||
        getsockname(listener, name, &size) != 0 || connect(client, name, size) != 0 ||
        setsockopt(client, IPPROTO_TCP, TCP_NODELAY, &on, sizeof on) != 0) {
        std::perror("loopback");
        return 1;
    }

    namespace io = boost::iostreams;
    io::filtering_istream in(
        aifv::decompressor() |
        io::file_descriptor_source(accept(listener, nullptr, nullptr), io::close_handle));
    io::filtering_ostream out(aifv::compressor() |
                              io::file_descriptor_sink(client, io::close_handle));
    for (int reading = 20; reading < 23; ++reading) {
        out << "temperature " << reading << std::endl;
        std::string message;
        std::getline(in, message);
        std::cout << "received " << message << '\n';
    }
}
