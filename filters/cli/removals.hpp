#pragma once

#include "cli/console.hpp"
#include "cli/signals.hpp"
#include "logs/posix_file.hpp"

namespace aifv::cli {

/// Removes sources once their outputs are on disk. Small files wait, and share one sync.
class removals {
public:
    static constexpr off_t small_file = 4 << 20;

    struct replaced_file {
        std::string source;
        std::string target;
        struct stat before;
        std::string saving;
    };

    explicit removals(console& messages) : messages_(messages) {}

    /// Unless it `waits`, its target needs no sync, and the source goes now.
    void add(replaced_file file, bool waits);

    void settle();
    /// If many are waiting, or a signal is.
    void settle_if_due();
    // A source that waits is as good as gone, so no later job may find it.
    void settle_if_waiting(const std::string& name);
    void settle_if_within(const std::string& folder);

private:
    void sync_targets() const;
    void remove(const replaced_file& file);

    console& messages_;
    std::vector<replaced_file> waiting_;
    std::uint64_t waiting_bytes_ = 0;
    std::optional<deferred_stop> stop_; ///< A signal leaves no file beside its replacement.
};

} // namespace aifv::cli
