#include "support/large_pages.hpp"

#include "support/portability_threads.hpp"

#include <algorithm>

namespace aifv::detail {
namespace {

constexpr std::size_t cache_line = 64;
/// A buffer of this size shows that there is enough data to fill a large page.
constexpr std::size_t starts_slab = std::size_t{768} << 10;
constexpr std::size_t slab_for_each_thread = std::size_t{14} << 20;
constexpr unsigned most_threads_served = 8;

} // namespace

/// Each page that is touched must first be cleared. So a buffer takes the lowest gap that fits it,
/// which is often what others have left as they grew.
class slab_supply::slab {
public:
    slab(std::shared_ptr<std::byte> memory, std::size_t size)
        : memory_(std::move(memory)), first_(new (memory_.get()) gap{size, nullptr}) {}

    /// Null if there is no room. Sizes are in whole cache lines.
    std::byte* take(std::size_t size) {
        if (is_inherited())
            return nullptr;
        const std::lock_guard lock(mutex_);
        gap** link = &first_;
        while (*link != nullptr && (*link)->size < size)
            link = &(*link)->next;
        if (*link == nullptr)
            return nullptr;
        const gap found = **link;
        std::byte* const start = (*link)->start();
        *link =
            found.size == size ? found.next : new (start + size) gap{found.size - size, found.next};
        return start;
    }

    void give_back(std::byte* start, std::size_t size) {
        if (is_inherited())
            return;
        const std::lock_guard lock(mutex_);
        gap* before = nullptr;
        gap** link = &first_;
        for (; *link != nullptr && (*link)->start() < start; link = &before->next)
            before = *link;
        *link = new (start) gap{size, *link};
        (*link)->join_next();
        if (before != nullptr)
            before->join_next();
    }

private:
    /// Stands at the start of free memory. The gaps are listed by their addresses.
    struct gap {
        std::size_t size;
        gap* next;

        std::byte* start() { return reinterpret_cast<std::byte*>(this); }
        void join_next() {
            if (next != nullptr && start() + size == next->start())
                *this = {size + next->size, next->next};
        }
    };

    /// By a forked child, where it may be locked for ever.
    [[nodiscard]] bool is_inherited() const { return generation_ != fork_generation(); }

    unsigned generation_ = fork_generation();
    std::mutex mutex_;
    std::shared_ptr<std::byte> memory_;
    gap* first_;
};

/// Stands just before each buffer, and has one of the three kinds of memory.
struct slab_supply::owner {
    std::size_t size;
    std::shared_ptr<slab> shared{};
    std::shared_ptr<std::byte> pages{};
    void* heap_memory = nullptr;
};

slab_supply::slab_supply(unsigned threads)
    : size_(slab_for_each_thread * std::min(threads, most_threads_served)),
      generation_(fork_generation()) {}

slab_supply*& slab_supply::current() {
    thread_local slab_supply* supply = nullptr;
    return supply;
}

std::shared_ptr<slab_supply::slab> slab_supply::slab_for(std::size_t buffer_size) {
    if (generation_ != fork_generation())
        return nullptr;
    const std::lock_guard lock(mutex_);
    if (buffer_size >= starts_slab && buffer_size <= size_) {
        const std::size_t size = std::exchange(size_, 0);
        if (std::shared_ptr<std::byte> memory = map_large_pages(size))
            slab_ = std::make_shared<slab>(std::move(memory), size);
    }
    return slab_;
}

void* slab_supply::allocate(std::size_t size) {
    static_assert(sizeof(owner) <= cache_line);
    owner made{(size + cache_line - 1) / cache_line * cache_line + cache_line};
    made.shared = current() != nullptr ? current()->slab_for(made.size) : nullptr;
    void* start = made.shared ? made.shared->take(made.size) : nullptr;
    if (start == nullptr)
        made.shared.reset();
    if (start == nullptr && made.size >= 2 * large_page)
        start = (made.pages = map_large_pages(made.size)).get();
    if (start == nullptr) {
        std::size_t space = made.size + cache_line;
        start = made.heap_memory = ::operator new(space);
        std::align(cache_line, made.size, start, space);
    }
    new (start) owner(std::move(made));
    return static_cast<std::byte*>(start) + cache_line;
}

void slab_supply::release(void* buffer) noexcept {
    std::byte* const start = static_cast<std::byte*>(buffer) - cache_line;
    owner* const before = std::launder(reinterpret_cast<owner*>(start));
    const owner taken = std::move(*before);
    std::destroy_at(before);
    if (taken.shared)
        taken.shared->give_back(start, taken.size);
    ::operator delete(taken.heap_memory);
}

} // namespace aifv::detail
