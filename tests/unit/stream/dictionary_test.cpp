#include "reference/decoder.hpp"
#include "support/searches.hpp"
#include "unit/fixtures.hpp"

#include <iomanip>

namespace aifv::test {
namespace {

std::string joined(std::span<const std::string> parts) {
    std::string all;
    for (const std::string& part : parts)
        all += part;
    return all;
}

/// The first half of a text is a sample, and the second is what comes later.
struct halves {
    explicit halves(const std::string& text)
        : sample(text.substr(0, text.find('\n', text.size() / 2) + 1)),
          later(text.substr(sample.size())), known(trained_on(sample)) {}

    [[nodiscard]] std::vector<std::string> batches(std::size_t size) const {
        std::vector<std::string> all(1);
        for (const std::string& line : lines_of(later))
            (all.back().size() < size ? all.back() : all.emplace_back()) += line;
        return all;
    }

    std::string sample;
    std::string later;
    dictionary known;
};

struct with_dictionary : halves {
    with_dictionary() : halves(shared()) {}
    static const halves& shared() {
        static const halves once(sample_log(1600));
        return once;
    }

    params settings{.dictionary = known};
};

BOOST_FIXTURE_TEST_SUITE(dictionaries, with_dictionary)

BOOST_AUTO_TEST_CASE(small_batches_of_every_kind_of_log_shrink_by_half) {
    std::vector<std::string> logs{visits(1600), json_objects(key_order::shuffled, 800)};
    for (int style = 0; style < log_styles; ++style)
        logs.push_back(sample_log(static_cast<log_style>(style), 800));
    for (const std::string& text : logs) {
        const halves log(text);
        std::size_t without = 0;
        std::string all;
        for (const std::string& batch : log.batches(300)) {
            all += pack(batch, {.dictionary = log.known});
            without += pack(batch).size();
        }
        BOOST_TEST_INFO_SCOPE(text.substr(0, 60));
        BOOST_TEST(2 * all.size() < without);
        BOOST_CHECK(unpack(all, {.dictionary = log.known}) == log.later);
        BOOST_CHECK(log.later.starts_with(
            reference::decode(all.substr(0, markers_in(all).at(5)), nullptr, file_of(log.known))));
    }
}

// A coder takes back only what a stream has changed. Anything that it missed would show here.
BOOST_AUTO_TEST_CASE(the_bytes_do_not_depend_on_what_a_coder_has_done_before) {
    random_source random(1);
    const std::vector<std::string> texts{visits(5000), related_numbers(relation::by_key, 9000),
                                         awkward_numbers(1500),
                                         json_objects(key_order::shuffled, 600),
                                         drifting_bytes(60'000) + "\n" + drifting_bytes(60'000)};
    for (const std::string& text : texts) {
        const halves log(text);
        const params reused{.level = static_cast<int>(1 + random.below(7)),
                            .dictionary = log.known};
        encoder writer(reused);
        decoder reader(reused);
        for (int round = 0; round < 30; ++round) {
            const std::string& from =
                random.below(4) == 0 ? texts[random.below(texts.size())] : text;
            std::string data = from.substr(random.below(from.size()),
                                           1 + random.below(round % 10 == 5 ? 150'000 : 6000));
            const std::string noise = random.below(6) == 0 ? random_bytes(2000, random.next()) : "";
            const bool flushes = !noise.empty() || random.below(3) == 0;
            const auto code = [&](encoder& coder) {
                std::string packed;
                feed(coder, data, flushes ? then::flush : then::more, packed);
                feed(coder, noise, flushes ? then::flush : then::more, packed);
                feed(coder, data.substr(0, 300), then::finish, packed);
                return packed;
            };
            const std::string packed = code(writer);
            encoder fresh({.level = reused.level, .dictionary = dictionary(log.known.bytes())});
            BOOST_CHECK(packed == code(fresh));
            std::string back;
            if (std::string damaged = packed; round % 4 == 3) {
                damaged[damaged.size() / 2] ^= 16;
                BOOST_CHECK_THROW(feed(reader, damaged, then::finish, back), error);
                reader.reset();
                back.clear();
            }
            feed(reader, packed, then::finish, back);
            BOOST_CHECK(back == data + noise + data.substr(0, 300));
        }
    }
}

BOOST_AUTO_TEST_CASE(a_stream_names_its_dictionary_and_gives_nothing_without_it) {
    const dictionary other = trained_on(visits(50));
    std::ostringstream name;
    name << std::hex << std::setw(8) << std::setfill('0') << known.id();
    for (const std::string& data :
         {std::string(), later.substr(0, 500), later + sample, random_bytes(3000)}) {
        const std::string packed = pack(data, settings);
        BOOST_TEST(packed[4] == 4);
        BOOST_CHECK(unpack(packed, settings) == data);
        for (params wrong :
             std::vector<params>{{}, {.threads = 2}, {.recover = true}, {.match = {"absent"}}}) {
            for (const dictionary& given : {dictionary(), other}) {
                wrong.dictionary = given;
                const outcome result = try_unpack(packed, wrong);
                BOOST_TEST((result.data.empty() && result.failed_as(error_kind::needs_dictionary) &&
                            mentions(result.message(), name.str())),
                           result.message());
            }
        }
    }
    BOOST_TEST(pack(later)[4] == 3);
    BOOST_CHECK(unpack(pack("one\n") + pack(later, settings) + pack("two"), settings) ==
                "one\n" + later + "two");
}

BOOST_AUTO_TEST_CASE(one_that_does_not_fit_costs_a_few_percent_at_most) {
    for (const std::string& text : {visits(9000), json_objects(key_order::fixed, 2000),
                                    drifting_bytes(300'000), random_bytes(70'000)})
        for (const std::size_t size : {100U, 1000U, 16'000U, 2'000'000U})
            BOOST_TEST(pack(text.substr(0, size), settings).size() <=
                       pack(text.substr(0, size)).size() + 4);
    const std::vector<std::string> lines = lines_of(visits(2000));
    BOOST_TEST(100 * pack_pieces(lines, settings).size() < 105 * pack_pieces(lines).size());
}

BOOST_AUTO_TEST_CASE(a_message_costs_no_more_without_its_last_line_feed) {
    for (const std::string& line : lines_of(later.substr(0, later.find('\n', 2000) + 1))) {
        const std::string bare = line.substr(0, line.size() - 1);
        const std::string packed = pack(bare, settings);
        BOOST_TEST(packed.size() <= pack(line, settings).size());
        std::string room(bare.size(), 0);
        BOOST_TEST(decompress(bytes_of(packed), room_in(room), settings) == bare.size());
        BOOST_TEST(room == bare);
    }
}

BOOST_AUTO_TEST_CASE(any_change_to_a_message_is_an_error) {
    const std::string data = later.substr(0, 200);
    const std::string packed = pack(data, settings);
    for (std::size_t at = 0; at < packed.size(); ++at) {
        BOOST_TEST(try_unpack(packed.substr(0, at), settings).failure.has_value());
        for (unsigned bit = 0; bit < 8; ++bit) {
            std::string damaged = packed;
            damaged[at] = static_cast<char>(damaged[at] ^ 1 << bit);
            const outcome result = try_unpack(damaged, settings);
            BOOST_TEST((result.failure && result.data.empty() &&
                        !result.failed_as(error_kind::needs_dictionary)));
        }
    }
}

BOOST_AUTO_TEST_CASE(a_single_stream_ends_with_its_message) {
    const std::string message = pack(later.substr(0, 700), settings);
    for (const bool recovers : {false, true}) {
        decoder reader({.recover = recovers, .single_stream = true, .dictionary = known});
        const std::string input = message + message;
        std::string room(1000, 0);
        std::size_t used = 0;
        while (!reader.stream_ended()) {
            const std::size_t wanted = detail::input_surely_wanted(reader);
            BOOST_REQUIRE(used + wanted <= message.size());
            used += reader
                        .decode(bytes_of(input).subspan(used, recovers ? 1 : wanted), room_in(room),
                                then::more)
                        .consumed;
        }
        BOOST_TEST(used == message.size());
        reader.reset();
        BOOST_TEST(reader.decode(bytes_of(input), room_in(room), then::more).consumed ==
                   message.size());
    }
}

BOOST_AUTO_TEST_CASE(threads_seeking_and_searching_work_on_any_mixture_of_streams) {
    random_source random(2);
    for (int round = 0; round < 12; ++round) {
        const std::string packed =
            pack_at_random(later.substr(0, 20'000), random, known) +
            pack(later.substr(20'000, 99), settings) +
            pack_at_random(later.substr(20'099), random, round % 2 == 0 ? known : dictionary());
        BOOST_CHECK(unpack(packed, {.threads = 2, .dictionary = known}) == later);
        BOOST_TEST(archive(access_to(packed)).size() == later.size());
        archive file(access_to(packed), settings);
        for (int query = 0; query < 8; ++query) {
            const std::size_t start = random.below(later.size());
            std::string part(std::min<std::size_t>(200, later.size() - start), 0);
            BOOST_TEST(file.read(start, room_in(part)) == part.size());
            BOOST_TEST(part == later.substr(start, part.size()));
            const std::vector<std::string> texts = texts_to_find(later, random);
            BOOST_CHECK(unpack(packed, {.match = texts, .dictionary = known}) ==
                        grep(later, texts));
        }
    }
}

BOOST_AUTO_TEST_CASE(threads_write_the_same_bytes_and_read_them) {
    std::string data;
    for (std::uint64_t seed = 2; seed < 6; ++seed)
        data += sample_log(log_style::syslog, 3000, seed);
    const params one{.block_size = 100'000, .segment_size = 400'000, .dictionary = known};
    params two = one;
    two.threads = 2;
    const std::string packed = pack(data, one);
    BOOST_CHECK(pack(data, two) == packed);
    const std::string bare = later.substr(0, later.find('\n'));
    std::string room(3 * data.size(), 0);
    room.resize(decompress(bytes_of(packed + pack(bare, one) + packed), room_in(room), two));
    BOOST_CHECK(room == data + bare + data);
}

BOOST_AUTO_TEST_CASE(a_search_finds_what_only_the_dictionary_holds_and_still_skips) {
    const std::string rare = "the reactor is melting down at id9f3Kq7Zx2Lm8Pw4Rt6Yb\n";
    const dictionary with_rare = trained_on(rare + sample + rare);
    const std::string data = later + rare + later;
    std::string packed =
        pack(data, {.block_size = 20'000, .segment_size = 40'000, .dictionary = with_rare});
    for (const char* const text : {"reactor is melting", "Kq7Zx2Lm8", "down at id9f"})
        BOOST_TEST(unpack(packed, {.match = {text}, .dictionary = with_rare}) == rare);
    // What is skipped counts towards the limit without being handed out, and fails at its marker.
    const outcome limited = try_unpack(
        packed, {.max_output = 30'000, .match = {"no such words"}, .dictionary = with_rare});
    BOOST_TEST((limited.failed_as(error_kind::over_limit) && limited.failure.value().offset() == 0),
               limited.message());
}

BOOST_AUTO_TEST_CASE(recovery_reads_on_past_damage_and_past_another_dictionary) {
    const std::vector<std::string> parts = batches(1000);
    std::string damaged = pack(parts[1], settings);
    damaged[damaged.size() / 2] ^= 1;
    const params recovering{.recover = true, .dictionary = known};
    outcome result =
        try_unpack(pack(parts[0], settings) + damaged + pack(parts[2], settings), recovering);
    BOOST_TEST((result.data == parts[0] + parts[2] && result.gaps.size() == 1 && !result.failure));
    result = try_unpack(pack("other\n", {.dictionary = trained_on("other\n")}) +
                            pack(parts[0], settings),
                        recovering);
    BOOST_TEST((result.data == parts[0] && result.gaps.size() == 1 &&
                result.failed_as(error_kind::needs_dictionary)));
}

BOOST_AUTO_TEST_CASE(a_stream_that_is_cut_anywhere_can_be_mended) {
    const std::string first = later.substr(0, 300);
    for (const std::string& last : {pack(first, settings), pack_pieces({first, first}, settings)}) {
        for (std::size_t size = 0; size <= last.size(); ++size) {
            const std::string cut = pack(first, settings) + last.substr(0, size);
            const mend_plan plan = plan_mend(access_to(cut), known);
            std::string mended = cut.substr(0, plan.keep);
            mended.append(reinterpret_cast<const char*>(plan.ending.data()), plan.ending.size());
            BOOST_TEST(!plan.drops_damage);
            BOOST_CHECK(unpack(mended, settings) == try_unpack(cut, settings).data);
            BOOST_TEST(archive(access_to(mended)).size() == unpack(mended, settings).size());
        }
    }
}

BOOST_AUTO_TEST_CASE(any_sample_gives_a_dictionary_within_the_limit) {
    BOOST_CHECK_THROW(train({}), std::invalid_argument);
    for (const std::string& text :
         {std::string("x"), std::string(50'000, 0), std::string(9000, '\n') + "a",
          random_bytes(150'000), as_utf16(sample_log(100)), distinct_lines(3000),
          weighted_letters(70'000, {5, 3, 1})}) {
        const dictionary made = trained_on(text);
        BOOST_TEST(made.bytes().size() <= max_dictionary_size);
        for (const model choice : all_models) {
            const params chosen{.model = choice, .dictionary = made};
            const std::string data = text.substr(text.size() / 2, 2000) + later.substr(0, 100);
            BOOST_CHECK(unpack(pack(data, chosen), chosen) == data);
        }
    }
}

BOOST_AUTO_TEST_CASE(what_is_no_dictionary_is_refused_by_name) {
    const std::string file = file_of(known);
    const auto refuses = [](const std::string& bytes, error_kind kind) {
        BOOST_CHECK_EXCEPTION(dictionary{bytes_of(bytes)}, error, of_kind(kind));
    };
    refuses("", error_kind::not_aifv);
    refuses(sample, error_kind::not_aifv);
    refuses(pack(later, settings), error_kind::not_aifv);
    refuses(std::string(file).replace(4, 1, "\x05"), error_kind::unsupported_version);
    refuses(file + std::string(max_dictionary_size, 0), error_kind::over_limit);
    for (std::size_t size = 6; size < file.size(); size += 1 + size / 8)
        refuses(file.substr(0, size), error_kind::corrupt);
    BOOST_TEST(mentions(try_unpack(file).message(), "this is a dictionary"));
    BOOST_TEST((!dictionary() && dictionary().bytes().empty()));
}

BOOST_AUTO_TEST_CASE(a_forged_one_is_refused_or_codes_without_loss) {
    const std::string file = file_of(trained_on(sample.substr(0, 1500)));
    random_source random(3);
    int loaded = 0;
    for (int round = 0; round < 600; ++round) {
        std::string forged = file;
        flip_a_bit(forged, random);
        params chosen;
        try {
            chosen.dictionary = dictionary(bytes_of(with_new_check(forged)));
        } catch (const error&) {
            continue;
        }
        ++loaded;
        BOOST_CHECK(unpack(pack(sample.substr(0, 3000), chosen), chosen) == sample.substr(0, 3000));
    }
    BOOST_TEST((loaded > 20 && loaded < 580));
}

BOOST_AUTO_TEST_CASE(a_segment_outgrows_it_as_the_specification_says) {
    // A stored block goes back to the origin, and a full history leaves it for good.
    const std::vector<std::string> pieces{later.substr(0, 500), random_bytes(3000),
                                          later.substr(500, 500)};
    reference::coverage used;
    BOOST_CHECK(reference::decode(pack_pieces(pieces, settings), &used, file_of(known)) ==
                joined(pieces));
    BOOST_TEST(used.rules.contains("back to the origin"));
    const std::vector<std::string> filling{pieces[0], random_bytes(max_segment_size - 700),
                                           later.substr(0, 100)};
    const std::string packed = pack_pieces(filling, {.level = 1, .dictionary = known});
    BOOST_CHECK(unpack(packed, settings) == joined(filling));
    BOOST_CHECK(reference::decode(packed, &used, file_of(known)) == joined(filling));
    BOOST_TEST(used.rules.contains("history emptied"));
}

BOOST_AUTO_TEST_SUITE_END()

} // namespace
} // namespace aifv::test
