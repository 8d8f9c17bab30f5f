#include <aifv/aifv.h>

#include "unit/fixtures.hpp"

namespace aifv::test {
namespace {

struct c_handles {
    c_handles() { BOOST_REQUIRE(aifv_params_create(&settings) == AIFV_OK); }
    c_handles(const c_handles&) = delete;
    c_handles& operator=(const c_handles&) = delete;
    ~c_handles() {
        aifv_params_free(settings);
        aifv_encoder_free(writer);
        aifv_decoder_free(reader);
    }

    /// Leaves the output in `result`.
    int at_once(decltype(aifv_compress) call, std::string_view in, std::size_t capacity) {
        result.resize(capacity);
        std::size_t size = 1;
        const int status = call(in.data(), in.size(), result.data(), capacity, &size, settings);
        result.resize(size);
        return status;
    }

    /// Adds the output to `result`, through a buffer whose first byte is taken.
    template <class Coder>
    int stream(int (*call)(Coder*, aifv_output*, aifv_input*, int), Coder* coder,
               std::string_view data, int next) {
        aifv_input in{data.data(), data.size(), 0};
        std::array<char, 8> room{};
        int status = AIFV_MORE;
        while (status == AIFV_MORE) {
            aifv_output out{room.data(), room.size(), 1};
            status = call(coder, &out, &in, next);
            result.append(&room[1], out.pos - 1);
        }
        return status;
    }

    aifv_params* settings = nullptr;
    aifv_encoder* writer = nullptr;
    aifv_decoder* reader = nullptr;
    std::string log = sample_log(400);
    std::string result;
};

BOOST_FIXTURE_TEST_SUITE(c_interface, c_handles)

// Compiled programs hold these numbers.
static_assert(AIFV_MORE == 1 && AIFV_ERROR_SYSTEM == -8 && AIFV_MAX_OUTPUT == 8 &&
              AIFV_MODEL_LOG == static_cast<int>(model::log) &&
              AIFV_MODEL_BYTES == static_cast<int>(model::bytes) &&
              AIFV_THEN_FLUSH == static_cast<int>(then::flush) &&
              AIFV_THEN_FINISH == static_cast<int>(then::finish));

BOOST_AUTO_TEST_CASE(one_shot_calls_write_what_the_codec_does) {
    for (const auto& [param, value] : {std::pair{AIFV_LEVEL, 2},
                                       {AIFV_MODEL, AIFV_MODEL_LZ},
                                       {AIFV_BLOCK_SIZE, 3000},
                                       {AIFV_SEGMENT_SIZE, 9000},
                                       {AIFV_THREADS, 2}})
        BOOST_TEST(aifv_params_set(settings, param, static_cast<std::uint64_t>(value)) == AIFV_OK);
    BOOST_TEST(at_once(aifv_compress, log, aifv_compress_bound(log.size())) == AIFV_OK);
    const std::string packed = result;
    BOOST_CHECK(
        packed ==
        pack(log, {.model = model::lz, .level = 2, .block_size = 3000, .segment_size = 9000}));
    std::uint64_t size = 0;
    BOOST_TEST(aifv_decompressed_size(packed.data(), packed.size(), &size) == AIFV_OK);
    BOOST_TEST(size == log.size());
    BOOST_TEST(at_once(aifv_decompress, packed, log.size()) == AIFV_OK);
    BOOST_CHECK(result == log);
}

BOOST_AUTO_TEST_CASE(a_flushed_line_can_be_read_at_once) {
    BOOST_REQUIRE(aifv_encoder_create(&writer, nullptr) == AIFV_OK);
    BOOST_REQUIRE(aifv_decoder_create(&reader, nullptr) == AIFV_OK);
    for (const std::string& line : lines_of(log)) {
        BOOST_TEST(stream(aifv_encode, writer, line, AIFV_THEN_FLUSH) == AIFV_OK);
        BOOST_TEST(stream(aifv_decode, reader, std::exchange(result, ""), AIFV_THEN_MORE) ==
                   AIFV_OK);
        BOOST_TEST(std::exchange(result, "") == line);
    }
    for (int again = 0; again < 2; ++again)
        BOOST_TEST(stream(aifv_decode, reader, "", AIFV_THEN_FINISH) == AIFV_ERROR_TRUNCATED);
    BOOST_TEST((aifv_encoder_reset(writer) == AIFV_OK && aifv_decoder_reset(reader) == AIFV_OK));
    BOOST_TEST(stream(aifv_encode, writer, log, AIFV_THEN_FINISH) == AIFV_OK);
    BOOST_TEST(stream(aifv_decode, reader, std::exchange(result, ""), AIFV_THEN_FINISH) == AIFV_OK);
    BOOST_CHECK(result == log);
}

BOOST_AUTO_TEST_CASE(each_failure_has_its_status_and_message) {
    const auto expect = [&](std::string_view in, int status) {
        BOOST_TEST(at_once(aifv_decompress, in, log.size()) == status);
        BOOST_TEST(result.empty());
        BOOST_TEST(std::string(aifv_last_error())
                       .starts_with(aifv_status_text(status) + std::string(" at offset")));
    };
    std::string packed = pack(log);
    expect(log, AIFV_ERROR_NOT_AIFV);
    expect(packed.substr(0, 99), AIFV_ERROR_TRUNCATED);
    expect(packed + packed, AIFV_ERROR_OVER_LIMIT);
    expect(packed.substr(0, 4) + 'c' + packed.substr(5), AIFV_ERROR_UNSUPPORTED_VERSION);
    BOOST_TEST(aifv_params_set(settings, AIFV_MAX_OUTPUT, 5) == AIFV_OK);
    expect(packed, AIFV_ERROR_OVER_LIMIT);
    packed[packed.size() / 2] ^= 1;
    expect(packed, AIFV_ERROR_CORRUPT);
    BOOST_TEST(aifv_status_text(-99) == std::string("unknown status"));
}

BOOST_AUTO_TEST_CASE(bad_arguments_are_refused_and_change_nothing) {
    aifv_input in{log.data(), 5, 0};
    aifv_input beyond{log.data(), 5, 6};
    aifv_output out{nullptr, 0, 0};
    std::size_t size = 0;
    BOOST_REQUIRE(aifv_encoder_create(&writer, settings) == AIFV_OK);
    for (const int status :
         {aifv_params_set(settings, AIFV_LEVEL, 10),
          aifv_params_set(settings, AIFV_LEVEL, (std::uint64_t{1} << 32) + 1),
          aifv_params_set(settings, AIFV_MODEL, 258),
          aifv_params_set(settings, AIFV_IGNORE_FLUSH, 2), aifv_params_set(settings, 0, 1),
          aifv_params_set(nullptr, AIFV_LEVEL, 1), aifv_params_add_match(settings, nullptr, 1),
          aifv_encoder_create(nullptr, settings),
          aifv_compress(nullptr, 1, log.data(), 99, &size, settings),
          aifv_compress("", 0, log.data(), 99, nullptr, settings),
          aifv_encode(writer, &out, &in, 3), aifv_encode(writer, &out, &beyond, 0),
          aifv_encode(writer, nullptr, &in, 0), aifv_decode(nullptr, &out, &in, 0),
          aifv_decoder_reset(nullptr)})
        BOOST_TEST(status == AIFV_ERROR_ARGUMENT);
    BOOST_TEST(stream(aifv_encode, writer, log, AIFV_THEN_FINISH) == AIFV_OK);
    BOOST_CHECK(result == pack(log));
    BOOST_CHECK(at_once(aifv_compress, log, log.size()) == AIFV_OK && result == pack(log));
}

BOOST_AUTO_TEST_CASE(it_searches_and_recovers) {
    std::vector<std::uint64_t> gaps;
    const aifv_gap_handler note = [](void* context, std::uint64_t offset, std::uint64_t size,
                                     const char* /*unused*/) {
        *static_cast<std::vector<std::uint64_t>*>(context) = {offset, size};
    };
    BOOST_TEST(aifv_params_add_match(settings, "o!", 1) == AIFV_OK);
    BOOST_TEST(aifv_params_recover(settings, note, &gaps) == AIFV_OK);
    BOOST_TEST(at_once(aifv_decompress, "spoilt" + pack("one\ntwo\nthree\n"), 99) == AIFV_OK);
    BOOST_TEST(result == "one\ntwo\n");
    BOOST_TEST(gaps == (std::vector<std::uint64_t>{0, 6}));
}

BOOST_AUTO_TEST_CASE(a_dictionary_is_trained_set_and_missed) {
    const std::string sample = sample_log(200);
    std::string bytes(AIFV_MAX_DICTIONARY_SIZE, 0);
    std::size_t size = 0;
    BOOST_TEST(aifv_train(sample.data(), sample.size(), bytes.data(), 10, &size) ==
               AIFV_ERROR_OVER_LIMIT);
    BOOST_TEST(aifv_train(nullptr, 0, bytes.data(), bytes.size(), &size) == AIFV_ERROR_ARGUMENT);
    BOOST_REQUIRE(aifv_train(sample.data(), sample.size(), bytes.data(), bytes.size(), &size) ==
                  AIFV_OK);
    aifv_dictionary* known = nullptr;
    BOOST_TEST(aifv_dictionary_create(&known, bytes.data(), size - 1) == AIFV_ERROR_CORRUPT);
    BOOST_REQUIRE(aifv_dictionary_create(&known, bytes.data(), size) == AIFV_OK);
    BOOST_TEST(aifv_params_set_dictionary(settings, known) == AIFV_OK);
    aifv_dictionary_free(known);

    const std::string data = sample_log(log_style::syslog, 5, 2);
    BOOST_TEST(at_once(aifv_compress, data, 1000) == AIFV_OK);
    const std::string packed = result;
    BOOST_CHECK(packed == pack(data, {.dictionary = trained_on(sample)}));
    std::uint64_t original = 0;
    BOOST_TEST(aifv_decompressed_size(packed.data(), packed.size(), &original) == AIFV_OK);
    BOOST_TEST((at_once(aifv_decompress, packed, static_cast<std::size_t>(original)) == AIFV_OK &&
                result == data));
    BOOST_TEST(aifv_params_set_dictionary(settings, nullptr) == AIFV_OK);
    BOOST_TEST(at_once(aifv_decompress, packed, 1000) == AIFV_ERROR_NEEDS_DICTIONARY);
    BOOST_TEST(aifv_status_text(AIFV_ERROR_NEEDS_DICTIONARY) == "needs a dictionary");
}

BOOST_AUTO_TEST_SUITE_END()

} // namespace
} // namespace aifv::test
