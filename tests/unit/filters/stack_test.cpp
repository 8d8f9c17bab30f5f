// The manual promises that a coroutine with 16 KiB of stack can code.

#include "unit/devices.hpp"

#include <ucontext.h>

namespace aifv::test {
namespace {

constexpr std::size_t promised = std::size_t{16} << 10;

/// Runs `work` on a painted stack, and returns how far the paint is gone.
std::size_t stack_used_by(const std::function<void()>& work) {
    constexpr char paint = 0x5A;
    std::string stack(16 * promised, paint);
    static const std::function<void()>* running = nullptr;
    running = &work;
    ucontext_t caller{};
    ucontext_t coroutine{};
    ::getcontext(&coroutine);
    coroutine.uc_stack = {stack.data(), 0, stack.size()};
    coroutine.uc_link = &caller;
    ::makecontext(
        &coroutine, [] { (*running)(); }, 0);
    ::swapcontext(&caller, &coroutine);
    running = nullptr;
    return stack.size() - stack.find_first_not_of(paint);
}

BOOST_AUTO_TEST_SUITE(stack)

BOOST_AUTO_TEST_CASE(every_level_and_model_codes_within_16_kib) {
    const std::string data = sample_log(log_style::access, 600) + as_utf16(sample_log(300)) +
                             drifting_bytes(70'000) + awkward_numbers(500) +
                             related_numbers(relation::by_key, 1000) + random_bytes(20'000);
    in_every_variant([&] {
        for (int level = 1; level <= 9; ++level) {
            for (const model choice : all_models) {
                const params settings{.model = choice, .level = level, .block_size = 40'000};
                std::string packed;
                std::string back;
                BOOST_TEST_INFO_SCOPE("level " << level << ", model " << static_cast<int>(choice));
                BOOST_TEST(stack_used_by([&] {
                               packed = written_through(compressor(settings), data);
                           }) < promised);
                BOOST_TEST(stack_used_by([&] { back = read_through(decompressor(), packed); }) <
                           promised);
                BOOST_CHECK(back == data);
            }
        }
    });
}

BOOST_AUTO_TEST_CASE(so_do_the_kernels_for_long_blocks_and_the_trials_of_models) {
    for (const std::string& data :
         {sample_log(1500), weighted_letters(150'000, {90, 6, 3, 1}), digit_matrix(200)}) {
        in_every_variant([&] {
            for (const model choice : {model::automatic, model::bytes}) {
                std::string packed;
                std::string back;
                BOOST_TEST(stack_used_by([&] {
                               packed = written_through(compressor({.model = choice}), data);
                           }) < promised);
                BOOST_TEST(stack_used_by([&] { back = read_through(decompressor(), packed); }) <
                           promised);
                BOOST_CHECK(back == data);
            }
        });
    }
}

BOOST_AUTO_TEST_CASE(so_do_searching_threads_recovery_and_failure) {
    std::string packed;
    const std::string log = sample_log(9000);
    BOOST_TEST(stack_used_by([&] { packed = pack(log, {.threads = 2, .segment_size = 300'000}); }) <
               promised);
    packed[packed.size() / 2] ^= 1;
    const auto mend = [&] { plan_mend(access_to(packed.substr(0, 1000) + "damage")); };
    BOOST_TEST(stack_used_by(mend) < promised);
    const auto share = [&] { archive(access_to(packed)).share(1, 30); };
    BOOST_TEST(stack_used_by(share) < promised);
    for (const params& settings : std::vector<params>{
             {}, {.threads = 0}, {.recover = true}, {.match = {"absent", "sshd"}}}) {
        outcome result;
        BOOST_TEST(stack_used_by([&] { result = try_unpack(packed, settings); }) < promised);
        BOOST_TEST((result.failure || !result.gaps.empty()));
    }
}

BOOST_AUTO_TEST_CASE(so_does_coding_with_a_dictionary) {
    const std::string sample = visits(2000);
    params settings;
    BOOST_TEST(stack_used_by([&] { settings.dictionary = trained_on(sample); }) < promised);
    for (const std::string& data : {visits(10, 2), visits(2000, 2), sample_log(100)}) {
        std::string back;
        BOOST_TEST(stack_used_by([&] { back = unpack(pack(data, settings), settings); }) <
                   promised);
        BOOST_CHECK(back == data);
    }
}

BOOST_AUTO_TEST_SUITE_END()

} // namespace
} // namespace aifv::test
