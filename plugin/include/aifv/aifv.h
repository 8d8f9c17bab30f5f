#ifndef AIFV_AIFV_H
#define AIFV_AIFV_H

// The C interface, in C99. Its ABI is stable: later releases only add functions and enumerators.
// A handle is for one thread at a time. A pointer may be NULL only where that is said, or beside a
// size of zero; anywhere else it is an AIFV_ERROR_ARGUMENT.

#include <aifv/export.hpp>

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/// Such as "4.0.0".
AIFV_API const char* aifv_version(void);

/// What a call returns, as an int. Every negative value is an error, also one not listed here.
enum aifv_status {
    AIFV_OK = 0,
    AIFV_MORE = 1, ///< A coder has more to do: call it again, with fresh room for output.
    AIFV_ERROR_NOT_AIFV = -1,
    AIFV_ERROR_TRUNCATED = -2,
    AIFV_ERROR_CORRUPT = -3,
    AIFV_ERROR_UNSUPPORTED_VERSION = -4,
    AIFV_ERROR_OVER_LIMIT = -5, ///< The output exceeds its buffer or AIFV_MAX_OUTPUT.
    AIFV_ERROR_ARGUMENT = -6,
    AIFV_ERROR_MEMORY = -7,
    AIFV_ERROR_SYSTEM = -8,
    AIFV_ERROR_NEEDS_DICTIONARY = -9, ///< The data was written with one that was not given.
};

/// A few words for any status. They last for ever.
AIFV_API const char* aifv_status_text(int status);

/// The cause and offset of this thread's last error, or "". It lasts until the next one.
AIFV_API const char* aifv_last_error(void);

/// Settings for both directions. Wherever they are only read, NULL means the defaults, and they
/// may be freed after the call.
typedef struct aifv_params aifv_params;

/// The fields of aifv::params, which the manual explains.
enum aifv_param {
    AIFV_LEVEL = 1,
    AIFV_MODEL = 2, ///< An aifv_model.
    AIFV_BLOCK_SIZE = 3,
    AIFV_SEGMENT_SIZE = 4,
    AIFV_LONG_SEGMENTS = 5, ///< 0 or 1.
    AIFV_THREADS = 6,
    AIFV_IGNORE_FLUSH = 7, ///< 0 or 1.
    AIFV_MAX_OUTPUT = 8,
    AIFV_SINGLE_STREAM = 9, ///< 0 or 1.
};

enum aifv_model {
    AIFV_MODEL_AUTOMATIC = 0,
    AIFV_MODEL_BYTES = 1,
    AIFV_MODEL_LZ = 2,
    AIFV_MODEL_LOG = 3,
};

/// Each create call sets its handle, to NULL if it fails. Each free call accepts NULL.
AIFV_API int aifv_params_create(aifv_params** made);
AIFV_API void aifv_params_free(aifv_params* params);

/// Sets an aifv_param. A value out of range is an AIFV_ERROR_ARGUMENT, and changes nothing.
AIFV_API int aifv_params_set(aifv_params* params, int param, uint64_t value);

/// Makes a decoder hand out only the lines that hold one of the texts added.
AIFV_API int aifv_params_add_match(aifv_params* params, const char* text, size_t size);

/// Told that `size` compressed bytes at `offset` were skipped. `cause` lasts for the call.
typedef void (*aifv_gap_handler)(void* context, uint64_t offset, uint64_t size, const char* cause);

/// Makes a decoder skip damage. `on_gap` and `context` may be NULL.
AIFV_API int aifv_params_recover(aifv_params* params, aifv_gap_handler on_gap, void* context);

/// A capacity that aifv_train never exceeds.
enum { AIFV_MAX_DICTIONARY_SIZE = 112640 };

/// Writes the bytes of a dictionary for data like the sample, and sets `written` to their number.
AIFV_API int aifv_train(const void* sample, size_t size, void* out, size_t capacity,
                        size_t* written);

/// It never changes, so any number of threads may use one at once.
typedef struct aifv_dictionary aifv_dictionary;

/// From what aifv_train has written, which may be freed after the call.
AIFV_API int aifv_dictionary_create(aifv_dictionary** made, const void* bytes, size_t size);
AIFV_API void aifv_dictionary_free(aifv_dictionary* dictionary);

/// The dictionary may be freed after the call. NULL means none.
AIFV_API int aifv_params_set_dictionary(aifv_params* params, const aifv_dictionary* dictionary);

/// A capacity that aifv_compress never exceeds for `size` bytes.
AIFV_API size_t aifv_compress_bound(size_t size);

/// Writes one stream, and sets `written` to its size, or to 0 on failure.
AIFV_API int aifv_compress(const void* in, size_t size, void* out, size_t capacity, size_t* written,
                           const aifv_params* params);

/// Decodes one or more streams. All of `out` may be overwritten.
AIFV_API int aifv_decompress(const void* in, size_t size, void* out, size_t capacity,
                             size_t* written, const aifv_params* params);

/// The capacity that aifv_decompress needs, as the streams' ends state it. Limit it before you
/// allocate it for input that you do not trust.
AIFV_API int aifv_decompressed_size(const void* in, size_t size, uint64_t* original_size);

/// A coder reads from `pos` up to `size`, and moves `pos` on.
typedef struct aifv_input {
    const void* data;
    size_t size;
    size_t pos;
} aifv_input;

/// A coder writes from `pos` up to `size`, and moves `pos` past what it has produced.
typedef struct aifv_output {
    void* data;
    size_t size;
    size_t pos;
} aifv_output;

/// What follows the input of a call.
enum aifv_then {
    AIFV_THEN_MORE = 0,   ///< More input: the coder may hold data back.
    AIFV_THEN_FLUSH = 1,  ///< A pause: all that can be handed out is due.
    AIFV_THEN_FINISH = 2, ///< Nothing.
};

typedef struct aifv_encoder aifv_encoder;

AIFV_API int aifv_encoder_create(aifv_encoder** made, const aifv_params* params);
AIFV_API void aifv_encoder_free(aifv_encoder* encoder);

/// Returns AIFV_OK once all input is taken and all output that `then` makes due is handed out, and
/// AIFV_MORE until then. After a stream is finished, further input starts another.
AIFV_API int aifv_encode(aifv_encoder* encoder, aifv_output* out, aifv_input* in, int then);

/// Makes it as good as new, also after an error, but keeps its memory.
AIFV_API int aifv_encoder_reset(aifv_encoder* encoder);

typedef struct aifv_decoder aifv_decoder;

AIFV_API int aifv_decoder_create(aifv_decoder** made, const aifv_params* params);
AIFV_API void aifv_decoder_free(aifv_decoder* decoder);

/// Returns as aifv_encode does. On damage it first hands out all that came before, and then keeps
/// failing. A stream without its end is an error only with AIFV_THEN_FINISH.
AIFV_API int aifv_decode(aifv_decoder* decoder, aifv_output* out, aifv_input* in, int then);

/// 1 if the input so far ends with a whole stream, all of whose data has been handed out, and else
/// 0. With AIFV_SINGLE_STREAM, the input's `pos` is then just past that stream, and stays there.
AIFV_API int aifv_decoder_stream_ended(const aifv_decoder* decoder);

AIFV_API int aifv_decoder_reset(aifv_decoder* decoder);

#ifdef __cplusplus
}
#endif

#endif
