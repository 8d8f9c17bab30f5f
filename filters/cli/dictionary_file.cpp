#include "cli/dictionary_file.hpp"

#include "stream/format/framing.hpp"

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

bool is_dictionary_file(const posix::file& file) {
    std::array<std::uint8_t, detail::max_marker_size> head{};
    const std::size_t size = file.read_at(0, std::as_writable_bytes(std::span(head)));
    return detail::is_dictionary(std::span(head).first(size)) &&
           file.facts().size <= max_dictionary_size;
}

bool is_dictionary_file(const std::string& path) {
    const std::optional<posix::file_facts> found = posix::facts_of(path);
    if (!found || !found->is_regular || found->size > max_dictionary_size)
        return false;
    try {
        return is_dictionary_file(posix::file(path, O_RDONLY | O_NONBLOCK));
    } catch (const std::system_error&) { // whoever needs the file will meet it, and report it
        return false;
    }
}

} // namespace aifv::cli
