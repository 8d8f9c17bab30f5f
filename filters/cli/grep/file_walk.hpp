#pragma once

#include <filesystem>
#include <functional>
#include <string>
#include <vector>

namespace aifv::cli {

/// grep's --include and --exclude.
class name_rules {
public:
    void add(std::string glob, bool includes) { rules_.push_back({std::move(glob), includes}); }
    [[nodiscard]] bool empty() const { return rules_.empty(); }

    /// The last rule that fits decides. If none does, a file is wanted unless the first includes.
    [[nodiscard]] bool wants(const std::string& name) const;
    /// Whether a rule excludes it in so many words.
    [[nodiscard]] bool excludes(const std::string& name) const;

private:
    struct rule {
        std::string glob;
        bool includes;
    };
    [[nodiscard]] const rule* rule_for(const std::string& name) const;

    std::vector<rule> rules_;
};

/// Puts each log before its rotated files, whose names have more digits.
void put_logs_first(std::vector<std::string>& names);

struct file_walk {
    bool puts_logs_first = false;
    /// Returns false to end the walk.
    std::function<bool(const std::string& path)> visit;
    std::function<void(const std::string& path, std::error_code cause)> fail;

    /// Visits the regular files below a folder, in the order of their names. As grep -r does, it
    /// follows no link. An empty name stands for the current folder.
    bool go_through(const std::string& folder) const;
};

} // namespace aifv::cli
