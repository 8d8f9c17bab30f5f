#pragma once

#include "support/large_pages.hpp"

namespace aifv::detail {

/// A large object that takes no memory until it is first needed. Copies are deep.
template <class Object>
class on_demand {
public:
    on_demand() = default;
    on_demand(const on_demand& other) { *this = other; }
    on_demand& operator=(const on_demand& other) {
        if (!other)
            object_.clear();
        else if (this != &other)
            get() = other.object_.front();
        return *this;
    }
    on_demand(on_demand&&) noexcept = default;
    on_demand& operator=(on_demand&&) noexcept = default;
    ~on_demand() = default;

    explicit operator bool() const { return !object_.empty(); }
    Object& get() {
        if (object_.empty())
            object_ = large_vector<Object>(1);
        return object_.front();
    }
    /// Only once it exists.
    const Object* operator->() const { return object_.data(); }
    Object* operator->() { return object_.data(); }
    const Object& operator*() const { return object_.front(); }
    Object& operator*() { return object_.front(); }

private:
    large_vector<Object> object_; ///< One, or none.
};

} // namespace aifv::detail
