// In a chain, a buffer stands between a filter and the next device, and it mishandles failure. It
// reports a sync as good when the device took nothing; after two short writes in a row it resumes
// at the wrong place; and after a write that threw it sends the same bytes again. So this watches
// that buffer, and keeps it in the one state where it is right: unsent bytes at its very start.

#include <aifv/detail/link.hpp>

#include "sink_refusals.hpp"

#include <cstring>

namespace aifv::detail {
namespace {

/// The protected part of any std::streambuf.
struct buffer_access : std::streambuf {
    static constexpr auto start = &buffer_access::pbase;
    static constexpr auto next = &buffer_access::pptr;
    static constexpr auto end = &buffer_access::epptr;
    static constexpr auto next_read = &buffer_access::gptr;
    static constexpr auto set = &buffer_access::setp;
    static constexpr auto advance = &buffer_access::pbump;
};

class put_area {
public:
    explicit put_area(void* link) : buffer_(*static_cast<chain_link*>(link)), origin_(start()) {}

    [[nodiscard]] std::streambuf& buffer() const { return buffer_; }
    [[nodiscard]] bool exists() const { return origin_ != nullptr; }
    [[nodiscard]] std::ptrdiff_t unsent() const {
        return (buffer_.*buffer_access::next)() - start();
    }

    /// After a short write. Returns whether the device had taken anything.
    bool move_unsent_to_origin() const {
        if (!exists() || start() == origin_)
            return false;
        const std::ptrdiff_t size = unsent();
        std::memmove(origin_, start(), static_cast<std::size_t>(size));
        drop_unsent();
        (buffer_.*buffer_access::advance)(static_cast<int>(size));
        return true;
    }

    void drop_unsent() const {
        if (exists())
            (buffer_.*buffer_access::set)(origin_, (buffer_.*buffer_access::end)());
    }

    /// A direct device, such as an array, is its own buffer, so its bytes only look unsent. Asking
    /// for the position tells the two apart: any other link drops its buffer for it.
    [[nodiscard]] bool is_direct() const {
        try {
            buffer_.pubseekoff(0, std::ios_base::cur, std::ios_base::out);
        } catch (const std::ios_base::failure&) {
            return false;
        }
        return start() != nullptr || (buffer_.*buffer_access::next_read)() != nullptr;
    }

private:
    [[nodiscard]] char* start() const { return (buffer_.*buffer_access::start)(); }

    std::streambuf& buffer_;
    char* origin_;
};

std::streamsize write(void* link, const char* data, std::streamsize size) {
    const put_area area(link);
    try {
        // The first byte may create the buffer, whose origin must be known before it can fill.
        const std::streamsize taken = area.buffer().sputn(data, area.exists() ? size : 1);
        return area.move_unsent_to_origin() && taken == 0 ? area.buffer().sputn(data, 1) : taken;
    } catch (...) {
        area.drop_unsent();
        throw;
    }
}

bool flush(void* link) {
    const put_area area(link);
    for (int refusals = 0; refusals < max_refusals;) {
        if (area.buffer().pubsync() != 0) {
            area.drop_unsent();
            return false;
        }
        if (area.unsent() == 0)
            return true;
        refusals = area.move_unsent_to_origin() ? 0 : refusals + 1;
    }
    return area.is_direct();
}

} // namespace

sink_link link_to_chain(chain_link& next) {
    return {&next, write, flush};
}

} // namespace aifv::detail
