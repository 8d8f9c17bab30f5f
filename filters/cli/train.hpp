#pragma once

#include "cli/console.hpp"

namespace aifv::cli {

/// Does what --train asks. If any sample cannot be read, it throws and writes nothing.
void train_dictionary(const options& chosen, console& messages);

} // namespace aifv::cli
