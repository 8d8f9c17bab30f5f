#pragma once

// Memory on large pages. A coder's tables add up to a few MiB, and taking those a small page at a
// time can cost a fifth of a large log's time. So once a coder needs one large buffer, its buffers
// are cut from one slab, which it asks the system to back with large pages. When the slab is full,
// or is not to be had, the heap takes over. The slab goes back to the system with its last buffer.

#include "support/portability.hpp"

#include <memory>
#include <mutex>
#include <utility>
#include <vector>

namespace aifv::detail {

class slab_supply {
public:
    explicit slab_supply(unsigned threads);

    /// While it lasts, this thread's buffers come from `supply`, which may be null. They may
    /// outlive it.
    class scope {
    public:
        explicit scope(slab_supply* supply) : outer_(std::exchange(current(), supply)) {}
        scope(const scope&) = delete;
        scope& operator=(const scope&) = delete;
        ~scope() { current() = outer_; }

    private:
        slab_supply* outer_;
    };
    static slab_supply*& current();

    /// Smaller buffers are left to the heap.
    static constexpr std::size_t least_size = 4096;
    static void* allocate(std::size_t size);
    static void release(void* buffer) noexcept;

private:
    class slab;
    struct owner;
    std::shared_ptr<slab> slab_for(std::size_t buffer_size);

    std::mutex mutex_;
    std::shared_ptr<slab> slab_;
    std::size_t size_;    ///< Of the slab, until it has been asked for.
    unsigned generation_; ///< A forked child may find the mutex locked, and takes the heap.
};

template <class Item>
struct slab_allocator {
    using value_type = Item;

    slab_allocator() = default;
    template <class Other>
    explicit slab_allocator(const slab_allocator<Other>& /*unused*/) {}
    bool operator==(const slab_allocator&) const = default;

    Item* allocate(std::size_t count) {
        return is_for_heap(count) ? std::allocator<Item>().allocate(count)
                                  : static_cast<Item*>(slab_supply::allocate(count * sizeof(Item)));
    }
    void deallocate(Item* items, std::size_t count) noexcept {
        if (is_for_heap(count))
            std::allocator<Item>().deallocate(items, count);
        else
            slab_supply::release(items);
    }

private:
    static bool is_for_heap(std::size_t count) {
        return !uses_large_pages || count * sizeof(Item) < slab_supply::least_size;
    }
};

/// For what grows with the data.
template <class Item>
using large_vector = std::vector<Item, slab_allocator<Item>>;

} // namespace aifv::detail
