#include <aifv/aifv.h>

#include <aifv/archive.hpp>

#include "c/status.hpp"

#include <algorithm>
#include <cstring>
#include <utility>

struct aifv_params : aifv::params {};

struct aifv_dictionary : aifv::dictionary {
    using dictionary::dictionary;
};

struct aifv_encoder : aifv::encoder {
    using encoder::encoder;
};

struct aifv_decoder : aifv::decoder {
    using decoder::decoder;
};

namespace {

using aifv::detail::required;
using aifv::detail::status_of;

aifv::params or_defaults(const aifv_params* params) {
    return params != nullptr ? aifv::params(*params) : aifv::params{};
}

template <class Byte, class Void>
std::span<Byte> bytes_of(Void* data, std::size_t size, std::size_t pos = 0) {
    if (data == nullptr && size != 0)
        throw std::invalid_argument("a buffer is NULL, but its size is not 0");
    if (pos > size)
        throw std::invalid_argument("a buffer's pos is beyond its size");
    return std::span(static_cast<Byte*>(data), size).subspan(pos);
}

template <class Field>
void assign(Field& field, std::uint64_t value, Field most = std::numeric_limits<Field>::max()) {
    if (value > static_cast<std::uint64_t>(most))
        throw std::invalid_argument(std::to_string(value) + " is too large for this parameter");
    field = static_cast<Field>(value);
}

void set(aifv::params& settings, int param, std::uint64_t value) {
    switch (param) {
    case AIFV_LEVEL:
        return assign(settings.level, value);
    case AIFV_MODEL:
        return assign(settings.model, value, aifv::model::log);
    case AIFV_BLOCK_SIZE:
        return assign(settings.block_size, value);
    case AIFV_SEGMENT_SIZE:
        return assign(settings.segment_size, value);
    case AIFV_LONG_SEGMENTS:
        return assign(settings.long_segments, value);
    case AIFV_THREADS:
        return assign(settings.threads, value);
    case AIFV_IGNORE_FLUSH:
        return assign(settings.ignore_flush, value);
    case AIFV_MAX_OUTPUT:
        return assign(settings.max_output, value);
    case AIFV_SINGLE_STREAM:
        return assign(settings.single_stream, value);
    default:
        throw std::invalid_argument("there is no parameter " + std::to_string(param));
    }
}

template <class Coder>
int create(Coder** made, const aifv_params* params) {
    return status_of([&] {
        required(made, "the place for the handle") = nullptr;
        *made = new Coder(or_defaults(params));
        return AIFV_OK;
    });
}

template <class Coder>
int reset(Coder* coder) {
    return status_of([&] {
        required(coder, "the coder").reset();
        return AIFV_OK;
    });
}

template <class Coder, class Step>
int advance(Coder* coder, Step step, aifv_output* out, aifv_input* in, int then) {
    return status_of([&] {
        aifv_input& from = required(in, "the input");
        aifv_output& to = required(out, "the output");
        if (then < AIFV_THEN_MORE || then > AIFV_THEN_FINISH)
            throw std::invalid_argument(std::to_string(then) + " is no aifv_then");
        const aifv::progress made = (required(coder, "the coder").*step)(
            bytes_of<const std::byte>(from.data, from.size, from.pos),
            bytes_of<std::byte>(to.data, to.size, to.pos), static_cast<aifv::then>(then));
        from.pos += made.consumed;
        to.pos += made.produced;
        return made.done ? AIFV_OK : AIFV_MORE;
    });
}

int at_once(decltype(aifv::compress) call, const aifv_input& in, const aifv_output& out,
            std::size_t* written, const aifv_params* params) {
    return status_of([&] {
        required(written, "the place for the size") = 0;
        *written = call(bytes_of<const std::byte>(in.data, in.size),
                        bytes_of<std::byte>(out.data, out.size), or_defaults(params));
        return AIFV_OK;
    });
}

} // namespace

const char* aifv_version() {
    return AIFV_VERSION;
}

int aifv_params_create(aifv_params** made) {
    return status_of([&] {
        required(made, "the place for the handle") = nullptr;
        *made = new aifv_params;
        return AIFV_OK;
    });
}

void aifv_params_free(aifv_params* params) {
    delete params;
}

int aifv_params_set(aifv_params* params, int param, uint64_t value) {
    return status_of([&] {
        aifv::params trial;
        set(trial, param, value);
        aifv::detail::validate(trial);
        set(required(params, "params"), param, value);
        return AIFV_OK;
    });
}

int aifv_params_add_match(aifv_params* params, const char* text, size_t size) {
    return status_of([&] {
        const std::span<const char> letters = bytes_of<const char>(text, size);
        required(params, "params").match.emplace_back(letters.begin(), letters.end());
        return AIFV_OK;
    });
}

int aifv_params_recover(aifv_params* params, aifv_gap_handler on_gap, void* context) {
    return status_of([&] {
        required(params, "params").on_gap = [on_gap, context](const aifv::gap& skipped) {
            if (on_gap != nullptr)
                on_gap(context, skipped.offset, skipped.size, skipped.cause.c_str());
        };
        params->recover = true;
        return AIFV_OK;
    });
}

int aifv_train(const void* sample, size_t size, void* out, size_t capacity, size_t* written) {
    static_assert(AIFV_MAX_DICTIONARY_SIZE == aifv::max_dictionary_size);
    const auto train = [](std::span<const std::byte> in, std::span<std::byte> room,
                          const aifv::params& /*unused*/) {
        const std::vector<std::byte> bytes = aifv::train(in);
        if (bytes.size() > room.size())
            throw aifv::error(aifv::error_kind::over_limit, room.size(),
                              "the dictionary takes " + std::to_string(bytes.size()) + " bytes");
        std::ranges::copy(bytes, room.begin());
        return bytes.size();
    };
    return at_once(train, {sample, size, 0}, {out, capacity, 0}, written, nullptr);
}

int aifv_dictionary_create(aifv_dictionary** made, const void* bytes, size_t size) {
    return status_of([&] {
        required(made, "the place for the handle") = nullptr;
        *made = new aifv_dictionary(bytes_of<const std::byte>(bytes, size));
        return AIFV_OK;
    });
}

void aifv_dictionary_free(aifv_dictionary* dictionary) {
    delete dictionary;
}

int aifv_params_set_dictionary(aifv_params* params, const aifv_dictionary* dictionary) {
    return status_of([&] {
        required(params, "params").dictionary =
            dictionary != nullptr ? *dictionary : aifv_dictionary();
        return AIFV_OK;
    });
}

size_t aifv_compress_bound(size_t size) {
    return aifv::compress_bound(size);
}

int aifv_compress(const void* in, size_t size, void* out, size_t capacity, size_t* written,
                  const aifv_params* params) {
    return at_once(aifv::compress, {in, size, 0}, {out, capacity, 0}, written, params);
}

int aifv_decompress(const void* in, size_t size, void* out, size_t capacity, size_t* written,
                    const aifv_params* params) {
    return at_once(aifv::decompress, {in, size, 0}, {out, capacity, 0}, written, params);
}

int aifv_decompressed_size(const void* in, size_t size, uint64_t* original_size) {
    return status_of([&] {
        required(original_size, "the place for the size") = 0;
        const auto read = [all = bytes_of<const std::byte>(in, size)](std::uint64_t offset,
                                                                      std::span<std::byte> out) {
            std::memcpy(out.data(), &all[static_cast<std::size_t>(offset)], out.size());
        };
        *original_size = aifv::archive({size, read}).size();
        return AIFV_OK;
    });
}

int aifv_encoder_create(aifv_encoder** made, const aifv_params* params) {
    return create(made, params);
}

void aifv_encoder_free(aifv_encoder* encoder) {
    delete encoder;
}

int aifv_encode(aifv_encoder* encoder, aifv_output* out, aifv_input* in, int then) {
    return advance(encoder, &aifv::encoder::encode, out, in, then);
}

int aifv_encoder_reset(aifv_encoder* encoder) {
    return reset(encoder);
}

int aifv_decoder_create(aifv_decoder** made, const aifv_params* params) {
    return create(made, params);
}

void aifv_decoder_free(aifv_decoder* decoder) {
    delete decoder;
}

int aifv_decode(aifv_decoder* decoder, aifv_output* out, aifv_input* in, int then) {
    return advance(decoder, &aifv::decoder::decode, out, in, then);
}

int aifv_decoder_stream_ended(const aifv_decoder* decoder) {
    return status_of([&] { return required(decoder, "the coder").stream_ended() ? 1 : 0; });
}

int aifv_decoder_reset(aifv_decoder* decoder) {
    return reset(decoder);
}
