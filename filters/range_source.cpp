#include <aifv/range_source.hpp>

#include <istream>

namespace aifv {
namespace {

random_access_input access_to(std::istream& stream) {
    stream.clear();
    const std::streamoff size = stream.seekg(0, std::ios_base::end).tellg();
    if (size < 0)
        throw std::invalid_argument("reading a range needs a stream that is open and can seek");
    return {static_cast<std::uint64_t>(size),
            [&stream](std::uint64_t offset, std::span<std::byte> out) {
                if (!stream.seekg(static_cast<std::streamoff>(offset))
                         .read(reinterpret_cast<char*>(out.data()),
                               static_cast<std::streamsize>(out.size())))
                    throw error(error_kind::truncated, offset, "the input could not be read");
            }};
}

} // namespace

range_source::range_source(std::istream& compressed, byte_range range, const params& settings)
    : archive_(std::make_shared<archive>(access_to(compressed), settings)), rest_(range) {
    if (range.start > range.end)
        throw std::invalid_argument("a range must not end before it starts");
}

range_source range_source::share(std::istream& compressed, std::uint32_t k, std::uint32_t n,
                                 const params& settings) {
    range_source source(compressed, {}, settings);
    source.rest_ = source.archive_->share(k, n);
    return source;
}

std::streamsize range_source::read(char* data, std::streamsize size) {
    const auto wanted = std::min(static_cast<std::uint64_t>(size), rest_.end - rest_.start);
    const std::size_t got =
        archive_->read(rest_.start, std::as_writable_bytes(std::span(data, wanted)));
    rest_.start += got;
    return got == 0 && size != 0 ? -1 : static_cast<std::streamsize>(got);
}

} // namespace aifv
