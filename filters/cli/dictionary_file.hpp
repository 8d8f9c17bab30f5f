#pragma once

#include <aifv/dictionary.hpp>

#include <string>

namespace aifv::cli {

/// Throws std::runtime_error, which names the file.
dictionary read_dictionary_file(const std::string& path);

} // namespace aifv::cli
