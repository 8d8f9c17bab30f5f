#pragma once

#include "model/log/token.hpp"

namespace aifv::detail::scan {

/// Reads the hex number, UUID or random-looking word around a digit, if there is one. It starts no
/// sooner than `earliest`. `plain_until` keeps the end of the last word that was found to be none.
bool read_id(cursor first_digit, cursor earliest, cursor& plain_until, token& found);

} // namespace aifv::detail::scan
