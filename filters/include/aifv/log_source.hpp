#pragma once

#include <aifv/detail/requirements.hpp>
#ifdef AIFV_HAS_CXX20

#include <aifv/detail/failure.hpp>
#include <aifv/log_reader.hpp>

#include <boost/iostreams/categories.hpp>

#include <chrono>
#include <thread>

namespace aifv {

/// A log_reader as a Boost.Iostreams source. Its copies share the reader. If it follows a log, a
/// read waits until there is more. An aifv::error names the file that has the fault.
class log_source {
public:
    using char_type = char;
    using category = boost::iostreams::source_tag;

    /// Throws as log_reader does.
    explicit log_source(const std::filesystem::path& path, log_query query = {})
        : shared_(std::make_shared<shared>(shared{log_reader(path, std::move(query)), {}})) {}

    std::streamsize read(char* data, std::streamsize size) {
        auto& [reader, text] = *shared_;
        while (text.empty() && (text = next_text(reader)).empty()) {
            if (reader.at_end())
                return -1;
            std::this_thread::sleep_for(std::chrono::milliseconds(25));
        }
        const std::size_t copied = text.copy(data, static_cast<std::size_t>(size));
        text.remove_prefix(copied);
        return static_cast<std::streamsize>(copied);
    }

private:
    static std::string_view next_text(log_reader& reader) {
        try {
            return reader.read();
        } catch (const error& failure) {
            throw detail::reworded(failure, reader.path().string() + ": ", {});
        }
    }

    struct shared {
        log_reader reader;
        std::string_view text; ///< Read, but not yet handed out.
    };

    std::shared_ptr<shared> shared_;
};

} // namespace aifv

#endif
