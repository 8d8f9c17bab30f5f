#include "cli/dictionary_file.hpp"

#include "logs/posix_file.hpp"

namespace aifv::cli {

dictionary read_dictionary_file(const std::string& path) {
    if (path.empty())
        throw std::invalid_argument("--dictionary needs the name of a file");
    try {
        const posix::file file(path, O_RDONLY);
        std::vector<char> bytes(max_dictionary_size + 1); // enough to see that it is too large
        std::size_t size = 0;
        while (const std::size_t more = file.read(std::span(bytes).subspan(size)))
            size += more;
        return dictionary(std::as_bytes(std::span(bytes).first(size)));
    } catch (const error& fault) {
        throw std::runtime_error(path + ": " + fault.what());
    } catch (const std::system_error& cause) {
        throw std::runtime_error(path + ": " + cause.code().message());
    }
}

} // namespace aifv::cli
