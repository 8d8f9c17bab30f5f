#include "support/samples.hpp"

#include <algorithm>
#include <array>
#include <fstream>
#include <numeric>
#include <sstream>

namespace aifv::test {
namespace {

using words = std::vector<std::string>;

std::string padded(std::uint64_t number, std::size_t width) {
    std::string digits = std::to_string(number);
    return digits.insert(0, width - std::min(width, digits.size()), '0');
}

std::string drawn_from(random_source& random, std::string_view alphabet, std::size_t size) {
    std::string text(size, ' ');
    for (char& next : text)
        next = alphabet[random.below(alphabet.size())];
    return text;
}

/// Fills the %-fields of a pattern, from left to right.
class line_maker {
public:
    explicit line_maker(std::uint64_t seed) : random_(seed) {}

    void add_line(std::string& out, const words& patterns) {
        milliseconds_ += random_.skewed(900);
        const std::string& pattern = patterns[random_.skewed(patterns.size())];
        for (std::size_t at = 0; at < pattern.size(); ++at)
            out += pattern[at] == '%' ? field(pattern[++at]) : std::string(1, pattern[at]);
        out += '\n';
    }

private:
    std::string pick(const words& choices) { return choices[random_.skewed(choices.size())]; }

    std::string field(char kind) {
        const std::uint64_t seconds = milliseconds_ / 1000;
        switch (kind) {
        case 'd':
            return "2026-03-" + padded(1 + seconds / 86400 % 28, 2);
        case 't':
            return padded(seconds / 3600 % 24, 2) + ':' + padded(seconds / 60 % 60, 2) + ':' +
                   padded(seconds % 60, 2);
        case 'f':
            return padded(milliseconds_ % 1000, 3);
        case 'c':
            return std::to_string(++counter_);
        case 'n':
            return std::to_string(random_.skewed(2000));
        case 'a':
            return "192.0.2." + std::to_string(random_.skewed(40) * 6);
        case 'h':
            return drawn_from(random_, "0123456789abcdef", 16);
        case 'l':
            return pick({"info", "debug", "warn", "error"});
        case 'm':
            return pick({"GET", "POST", "PUT", "DELETE"});
        case 's':
            return pick({"200", "304", "404", "500"});
        case 'p':
            return pick(
                {"/", "/index.html", "/api/orders", "/api/stock", "/login", "/img/logo.png"});
        default:
            return pick(
                {"billing", "search", "mailer", "gateway", "indexer", "backup", "scheduler"});
        }
    }

    random_source random_;
    std::uint64_t milliseconds_ = 35'000'000;
    std::uint64_t counter_ = 4100;
};

words patterns_for(log_style style) {
    switch (style) {
    case log_style::syslog:
        return {"Mar  1 %t node-a %w[%c]: request from %a took %n ms",
                "Mar  1 %t node-a %w[%c]: session %h opened",
                "Mar  1 %t node-a kernel: eth0: link up, %n frames queued",
                "Mar  1 %t node-a cron[%c]: job finished"};
    case log_style::access:
        return {R"(%a - - [01/Mar/2026:%t +0000] "%m %p HTTP/1.1" %s %n "-" "fetcher/2.4")"};
    case log_style::json:
        return {
            R"({"time":"%dT%t.%fZ","level":"%l","unit":"%w","method":"%m","path":"%p","status":%s,"id":%c})"};
    case log_style::logfmt:
        return {"time=%dT%t.%fZ level=%l unit=%w method=%m path=%p status=%s id=%c"};
    case log_style::csv:
        return {"%d %t,%c,%w,%m,%s,%n,0.%f"};
    case log_style::tsv:
        return {"%d %t\t%c\t%w\t%m\t%s\t%n\t0.%f"};
    case log_style::stack_traces:
        return {"%d %t,%f INFO [worker] %w: batch %c done",
                "%d %t,%f ERROR [worker] %w: batch %c failed\njava.io.IOException: timeout after "
                "%n ms\n"
                "\tat example.net.Pool.take(Pool.java:88)\n\tat example.Batch.run(Batch.java:214)"};
    default:
        return {"%t \x1B[32mPASS\x1B[0m test_%w case %c (0.%f s)\r", "%t Compiling %w, step %c\r"};
    }
}

std::string awkward_token(random_source& random) {
    const auto digits = [&](std::size_t most) {
        return drawn_from(random, "00123456789", 1 + random.skewed(most));
    };
    const auto groups = [&](std::string_view separators, std::size_t width) {
        std::string text = digits(width);
        for (std::size_t count = random.below(7); count > 0; --count) {
            text += drawn_from(random, separators, 1);
            text += digits(width);
        }
        return text;
    };
    const auto uuid = [&](std::string_view alphabet) {
        std::string text = drawn_from(random, alphabet, 36);
        text[8] = text[13] = text[18] = text[23] = '-';
        return text;
    };
    const std::size_t size = 1 + random.skewed(80);
    switch (random.below(14)) {
    case 0:
        return digits(45);
    case 1:
        return groups(":", 2);
    case 2:
        return groups(".", 4);
    case 3:
        return groups(":.,-", 10);
    case 4:
        return drawn_from(random, "0123456789abcdef", size);
    case 5:
        return drawn_from(random, "0123456789ABCDEF", size).insert(0, "0x");
    case 6:
        return drawn_from(random, "0000189aAbBfF", size);
    case 7:
        return uuid("0123456789abcdef");
    case 8:
        return uuid("0123456789ABCDEF");
    case 9:
        return drawn_from(random, "0189abcxyzABCXYZ+/_-", size);
    case 10:
        return drawn_from(random, "000019ac", 1 + size % 17).insert(0, "0x");
    case 11:
        return "2026-01-" + digits(3);
    case 12:
        return "23:59:" + groups(".,:", 9);
    default:
        return random.below(2) == 0 ? "-0" : "007";
    }
}

} // namespace

std::string sample_log(log_style style, std::size_t lines, std::uint64_t seed) {
    const words patterns = patterns_for(style);
    line_maker maker(seed);
    std::string log;
    for (; lines > 0; --lines)
        maker.add_line(log, patterns);
    return log;
}

std::string random_bytes(std::size_t size, std::uint64_t seed) {
    random_source random(seed);
    std::string bytes(size, 0);
    for (char& byte : bytes)
        byte = static_cast<char>(random.next());
    return bytes;
}

std::string weighted_letters(std::size_t size, const std::vector<unsigned>& weights,
                             std::uint64_t seed) {
    std::string urn;
    for (std::size_t letter = 0; letter < weights.size(); ++letter)
        urn.append(weights[letter], static_cast<char>('a' + letter));
    random_source random(seed);
    return drawn_from(random, urn, size);
}

std::string drifting_bytes(std::size_t size, std::uint64_t seed) {
    random_source random(seed);
    std::string bytes(size, 0);
    for (std::size_t at = 0; at < size; ++at)
        bytes[at] = static_cast<char>(at / 4096 + random.below(1 + random.skewed(256)));
    return bytes;
}

std::string awkward_numbers(std::size_t lines, std::uint64_t seed) {
    random_source random(seed);
    words seen{"0"};
    std::string text;
    for (; lines > 0; --lines) {
        for (std::size_t fields = 1 + random.below(4); fields > 0; --fields) {
            if (random.below(3) != 0)
                seen.push_back(awkward_token(random));
            text += seen[seen.size() - 1 - random.skewed(seen.size())];
            text += drawn_from(random, "     =x", 1);
        }
        text += '\n';
    }
    return text;
}

std::string drifting_numbers(std::size_t lines, std::uint64_t seed) {
    const words usual{"  12",          "   0.5",           "12:34:56.120", "1.250",
                      "10.0.0.1",      " 7:05:01",         "0.000000001",  "23:59:59,999",
                      "[   1.500000]", "9007199254740.991"};
    const words edits{"0", "9", "5", "1", " ", "  ", ".", ":", "a", "-", ",", "00", ""};
    random_source random(seed);
    std::vector<words> forms(1 + random.below(4));
    for (words& form : forms)
        for (std::size_t fields = 1 + random.below(4); fields > 0; --fields)
            form.push_back(random.below(2) == 0 ? awkward_token(random)
                                                : usual[random.below(usual.size())]);
    std::string text;
    for (; lines > 0; --lines) {
        const std::size_t index = random.below(forms.size());
        words line = forms[index];
        std::string& field = line[random.below(line.size())];
        const std::size_t at = random.below(field.size() + 1);
        const std::size_t dropped = random.below(4) != 0 ? 1 : 0;
        field.replace(at, dropped, edits[random.skewed(edits.size())]);
        text += std::string("line ") + "wxyz"[index];
        for (const std::string& next : line)
            text += ' ' + next;
        text += '\n';
        if (random.below(8) == 0)
            forms[index] = line;
    }
    return text;
}

std::string related_numbers(relation how, std::size_t lines) {
    random_source random(1);
    const auto large = [&] { return (std::uint64_t{1} << 30) + random.below(1 << 30); };
    std::vector<std::uint64_t> by_key(200);
    std::ranges::generate(by_key, large);
    std::string text;
    for (std::uint64_t second = 0; lines > 0; --lines) {
        const std::size_t key = random.below(by_key.size());
        const std::uint64_t first = how == relation::by_key ? key : large();
        const std::uint64_t noise = large();
        const std::array<std::uint64_t, relations> choices{noise,
                                                           first + noise % 4,
                                                           first * 1000,
                                                           first / 100,
                                                           first + 777'777'777,
                                                           second + first,
                                                           by_key[key] + noise % 4,
                                                           by_key[key],
                                                           noise >> 16 << 16,
                                                           second + 987'654'321};
        second = choices.at(static_cast<std::size_t>(how));
        if (how == relation::by_piece)
            text += std::string("item ") + static_cast<char>('g' + key % 20) +
                    static_cast<char>('g' + key / 20) + '\n';
        text += "job " + std::to_string(first) + " has " + std::to_string(second) + " units\n";
    }
    return text;
}

std::string visits(std::size_t lines, std::uint64_t seed) {
    random_source random(seed);
    const auto name = [](std::size_t which) {
        return weighted_letters(5 + which % 9, std::vector<unsigned>(26, 1), which);
    };
    std::string text;
    for (std::size_t second = 0; lines > 0; --lines, second += random.below(3)) {
        const std::size_t visitor = random.skewed(120);
        const std::size_t page = random.skewed(random.skewed(600) + 1);
        text += "10.7." + std::to_string(visitor * 31 % 256) + '.' + std::to_string(visitor) +
                " [" + std::to_string(second) + "] \"GET /" + name(page) + "/1" +
                std::to_string(page % 7) + " HTTP/1.1\" " +
                std::to_string(random_source(page).below(900'000)) + " \"" +
                name(1000 + visitor % 40) + "/10." + std::to_string(visitor % 3) + " (like \\\"" +
                std::string(visitor % 5 * 65, '~') + "\\\")\"\n";
    }
    return text;
}

std::string json_objects(key_order order, std::size_t lines, std::uint64_t seed) {
    random_source random(seed);
    random_source shuffle(seed + 1);
    const std::string space(seed % 2, ' ');
    const auto object = [&](std::vector<std::string> members) {
        std::string text = '{' + space;
        for (; !members.empty(); text += members.empty() ? space : ',' + space) {
            const std::size_t next = order == key_order::fixed ? 0 : shuffle.below(members.size());
            text += members[next];
            members.erase(members.begin() + static_cast<std::ptrdiff_t>(next));
        }
        return text + '}';
    };
    std::string text;
    for (std::size_t line = 0; line < lines; ++line) {
        const std::size_t source = random.skewed(12);
        std::vector<std::string> members{
            "\"seq\":" + std::to_string(line), R"("tags":["a,b",{},{"x":"}"}])",
            "\"peer\":" +
                object({R"("zone":"eu")", "\"port\":" + std::to_string(random.below(9))})};
        for (std::size_t field = 0; field < 8 + seed % 4 * 6; ++field)
            members.push_back('"' + weighted_letters(7, {1, 1, 1, 1, 1}, field) + "\":\"" +
                              weighted_letters(9, {1, 1, 1}, field * source) + '"');
        text += object(members) + '\n';
    }
    return text;
}

std::string distinct_lines(std::size_t lines) {
    std::string text;
    for (std::size_t line = 0; line < lines; ++line) {
        for (std::size_t rest = line + 1; rest != 0; rest /= 20)
            text += static_cast<char>('g' + rest % 20);
        text += ' ' + std::to_string(line % 7) + '\n';
    }
    return text;
}

std::string as_utf16(std::string_view latin1) {
    std::string wide = "\xFF\xFE";
    for (const char byte : latin1)
        wide += {byte, '\0'};
    return wide;
}

std::string read_file(const std::filesystem::path& path) {
    const std::ifstream file(path, std::ios::binary);
    if (!file)
        throw std::runtime_error("cannot read " + path.string());
    std::ostringstream content;
    content << file.rdbuf();
    return content.str();
}

std::string digit_matrix(std::size_t lines) {
    random_source random(1);
    std::string text;
    for (; lines > 0; --lines) {
        const std::size_t root = random.below(100);
        const std::size_t odds = root * root * root * root / 160'000; // in thousandths
        for (int column = 0; column < 500; ++column) {
            const int first = random.below(1000) < odds ? 1 : 0;
            text += static_cast<char>('0' + first + (random.below(1000) < odds ? 1 : 0));
            text += column == 499 ? '\n' : ' ';
        }
    }
    return text;
}

std::string drawn_bytes(std::size_t size, random_source& random) {
    struct source {
        std::size_t values;
        std::size_t first_odds; ///< In 256ths. Each value has these odds among those that are left.
        std::size_t stray_odds; ///< In 4,096ths, of any byte at all.
    };
    std::vector<source> sources(random.below(3) == 0 ? 2 + random.below(7) : 1);
    for (source& one : sources)
        one = {2 + random.skewed(255), random.below(2) == 0 ? random.below(256) : random.below(16),
               random.below(2) * random.skewed(40)};
    const std::size_t lowest = random.below(2) * random.below(256);
    std::string bytes(size, 0);
    for (std::size_t at = 0; at < size; ++at) {
        const source& from = sources[at % sources.size()];
        std::size_t value = from.first_odds < 8 ? random.below(from.values) : 0;
        while (from.first_odds >= 8 && value + 1 < from.values &&
               random.below(256) >= from.first_odds)
            ++value;
        bytes[at] = static_cast<char>(random.below(4096) < from.stray_odds ? random.below(256)
                                                                           : lowest + value);
    }
    bytes.back() = static_cast<char>(bytes.front() + 1);
    return bytes;
}

} // namespace aifv::test
