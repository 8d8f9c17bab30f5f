#include "stream/loaded_dictionary.hpp"

#include "stream/decode/segment_decoder.hpp"
#include "stream/encode/segment_writer.hpp"
#include "stream/format/dictionary_format.hpp"
#include "stream/format/dictionary_name.hpp"
#include "support/spans.hpp"

namespace aifv::detail {
namespace {

/// It copies no more than it takes to see that they are too many.
byte_buffer copy_of(byte_view bytes) {
    const slab_supply::scope apart(nullptr);
    byte_buffer copy;
    copy.append(bytes.first(std::min(bytes.size(), max_dictionary_size + 1)));
    std::memset(copy.prepare(0), 0, slack);
    return copy;
}

} // namespace

loaded_dictionary::loaded_dictionary(byte_view bytes)
    : bytes_(copy_of(bytes)), origin_(read_dictionary(bytes_.view())) {}

loaded_dictionary::~loaded_dictionary() = default;

marker first_marker_for(const dictionary& given) {
    return given ? marker{.version = format_version::four, .dictionary = given.id()} : marker{};
}

bool can_read(const marker& opening, const dictionary& given) {
    return !opening.dictionary || (given && given.id() == *opening.dictionary);
}

std::string dictionary_mismatch(const marker& opening, const dictionary& given) {
    return "the data was written with dictionary " +
           dictionary_name(opening.dictionary.value_or(0)) +
           (given ? ", and the one given is " + dictionary_name(given.id())
                  : ", and none was given");
}

error missing_dictionary(std::uint64_t offset, const marker& opening, const dictionary& given) {
    return {error_kind::needs_dictionary, offset, dictionary_mismatch(opening, given)};
}

const origin* origin_for(const marker& opening, const dictionary& given) {
    return opening.dictionary && !opening.starts_afresh ? &loaded_dictionary::of(given)->start()
                                                        : nullptr;
}

} // namespace aifv::detail

namespace aifv {

dictionary::dictionary(std::span<const std::byte> bytes) {
    try {
        loaded_ = std::make_shared<const detail::loaded_dictionary>(detail::as_view(bytes));
    } catch (const detail::malformed& fault) {
        throw error(error_kind::corrupt, 0,
                    std::string("the dictionary is damaged: ") + fault.what());
    }
}

std::uint32_t dictionary::id() const noexcept {
    return loaded_ ? detail::dictionary_id(loaded_->bytes()) : 0;
}

std::span<const std::byte> dictionary::bytes() const noexcept {
    return std::as_bytes(loaded_ ? loaded_->bytes() : detail::byte_view{});
}

} // namespace aifv
