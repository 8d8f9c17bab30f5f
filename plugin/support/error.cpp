#include <aifv/error.hpp>

#include <array>

namespace aifv {
namespace {

std::string describe(error_kind kind, std::uint64_t offset, const std::string& cause) {
    constexpr std::array names{"not an aifv stream",  "truncated",         "corrupt",
                               "unsupported version", "over a limit",      "sink failed",
                               "cannot be searched",  "needs a dictionary"};
    const std::string name = names.at(static_cast<std::size_t>(kind));
    return name +
           (kind == error_kind::not_searchable ? "" : " at offset " + std::to_string(offset)) +
           ": " + cause;
}

} // namespace

error::error(error_kind kind, std::uint64_t offset, const std::string& cause)
    : std::ios_base::failure(describe(kind, offset, cause)), kind_(kind), offset_(offset),
      message_(describe(kind, offset, cause)) {}

const char* error::what() const noexcept {
    return message_.what();
}

} // namespace aifv
