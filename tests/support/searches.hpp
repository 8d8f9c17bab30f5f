#pragma once

// Random searches, and what they must find.

#include "support/streams.hpp"

namespace aifv::test {

/// What `grep -aF` prints, found in the plainest way.
std::string grep(std::string_view data, const std::vector<std::string>& texts,
                 bool ignores_case = false);

/// Mostly parts of the data that few lines hold, so that a segment skipped in error shows.
std::vector<std::string> texts_to_find(std::string_view data, random_source& random);

/// With random parameters and flushes, in small segments, as one stream or a few.
std::string pack_at_random(std::string_view data, random_source& random,
                           const dictionary& known = {});

} // namespace aifv::test
