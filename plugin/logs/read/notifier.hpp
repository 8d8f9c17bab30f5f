#pragma once

#include <aifv/log_reader.hpp>

namespace aifv::detail {

using weight = log_notice::weight;
/// Tells the user something about the file that is being read.
using notifier = std::function<void(weight, std::string)>;

} // namespace aifv::detail
