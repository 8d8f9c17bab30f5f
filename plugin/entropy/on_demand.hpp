#pragma once

#include <memory>

namespace aifv::detail {

/// A large object that takes no memory until it is first needed. Copies are deep.
template <class Object>
class on_demand {
public:
    on_demand() = default;
    on_demand(const on_demand& other) { *this = other; }
    on_demand& operator=(const on_demand& other) {
        if (!other)
            object_.reset();
        else if (this != &other)
            get() = *other.object_;
        return *this;
    }
    ~on_demand() = default;

    explicit operator bool() const { return object_ != nullptr; }
    Object& get() {
        if (!object_)
            object_ = std::make_unique<Object>();
        return *object_;
    }
    /// Only once it exists.
    const Object* operator->() const { return object_.get(); }
    Object* operator->() { return object_.get(); }

private:
    std::unique_ptr<Object> object_;
};

} // namespace aifv::detail
