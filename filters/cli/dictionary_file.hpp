#pragma once

#include <aifv/dictionary.hpp>

#include "logs/posix_file.hpp"

#include <string>

namespace aifv::cli {

/// Throws std::runtime_error, which names the file.
dictionary read_dictionary_file(const std::string& path);

/// Whether it is a regular file that starts as a dictionary does. Other files cannot be read
/// without it, so the commands neither remove nor overwrite one, and pass over it in a folder.
bool is_dictionary_file(const std::string& path);
/// The same for a regular file that is open. Throws std::system_error.
bool is_dictionary_file(const posix::file& file);

} // namespace aifv::cli
