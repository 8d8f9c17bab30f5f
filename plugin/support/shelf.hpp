#pragma once

#include <array>
#include <atomic>
#include <memory>

namespace aifv::detail {

/// Lends out large objects, so that there are only as many as are in use at once and their memory
/// stays warm. Any thread may call it. It has no lock, which a forked child could inherit locked.
template <class Item>
class shelf {
    struct returner {
        const shelf* to = nullptr;
        void operator()(Item* item) const noexcept { to->put(item); }
    };

public:
    /// It must not outlive the shelf, to which it gives the item back.
    using loan = std::unique_ptr<Item, returner>;

    shelf() = default;
    shelf(const shelf&) = delete;
    shelf& operator=(const shelf&) = delete;
    ~shelf() {
        for (std::atomic<Item*>& place : places_)
            delete place.load();
    }

    /// Makes an item from `arguments` if there is none.
    template <class... Arguments>
    [[nodiscard]] loan borrow(const Arguments&... arguments) const {
        for (std::atomic<Item*>& place : places_)
            if (Item* const found = place.load() != nullptr ? place.exchange(nullptr) : nullptr)
                return {found, {this}};
        return {new Item(arguments...), {this}};
    }

private:
    void put(Item* item) const noexcept {
        for (std::atomic<Item*>& place : places_)
            if (Item* none = nullptr; place.compare_exchange_strong(none, item))
                return;
        delete item;
    }

    mutable std::array<std::atomic<Item*>, 16> places_{};
};

} // namespace aifv::detail
