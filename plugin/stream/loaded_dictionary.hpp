#pragma once

#include <aifv/dictionary.hpp>
#include <aifv/error.hpp>

#include "model/origin.hpp"
#include "stream/format/framing.hpp"
#include "support/shelf.hpp"

namespace aifv::detail {

class segment_decoder;
class segment_writer;

/// What stands behind an aifv::dictionary.
class loaded_dictionary {
public:
    /// Throws aifv::error or `malformed`.
    explicit loaded_dictionary(byte_view bytes);
    ~loaded_dictionary();

    /// Null for none.
    static const loaded_dictionary* of(const dictionary& given) { return given.loaded_.get(); }

    [[nodiscard]] byte_view bytes() const { return bytes_.view(); }
    [[nodiscard]] const origin& start() const { return origin_; }

    // Coders of messages. They have copied the origin, which a program that makes a coder for each
    // message would otherwise pay for each time.
    [[nodiscard]] const shelf<segment_writer>& writers() const { return writers_; }
    [[nodiscard]] const shelf<segment_decoder>& decoders() const { return decoders_; }

private:
    byte_buffer bytes_;
    origin origin_;
    shelf<segment_writer> writers_;
    shelf<segment_decoder> decoders_;
};

/// The first marker of a stream that is written with this dictionary, or with none.
marker first_marker_for(const dictionary& given);

/// Whether `given` is all that it takes to read the segment that this marker opens.
bool can_read(const marker& opening, const dictionary& given);
/// If it is not: why, and that as an error.
std::string dictionary_mismatch(const marker& opening, const dictionary& given);
error missing_dictionary(std::uint64_t offset, const marker& opening, const dictionary& given);
/// Where such a segment starts from. Null if it starts afresh.
const origin* origin_for(const marker& opening, const dictionary& given);

} // namespace aifv::detail
