#include "cli/flags.hpp"

#include <algorithm>
#include <deque>
#include <sstream>

#include <getopt.h>

namespace aifv::cli {
namespace {

/// What getopt_long returns for a long flag is this plus its place in the table.
constexpr int first_long = 256;
constexpr int operand = 1;

std::vector<std::string> names_of(const flag& one) {
    std::istringstream list{std::string(one.names)};
    std::vector<std::string> names;
    for (std::string name; list >> name;)
        names.push_back(name);
    return names;
}

} // namespace

std::vector<std::string> apply_flags(const std::vector<flag>& flags, std::span<char*> arguments,
                                     options& chosen) {
    std::string letters = "-:"; // operands come in their turn, and we report mistakes
    std::deque<std::string> names;
    std::vector<option> longs;
    for (std::size_t at = 0; at < flags.size(); ++at) {
        const bool has_value = !flags[at].value.empty();
        if (flags[at].letter != 0)
            letters.append(1, flags[at].letter).append(has_value ? ":" : "");
        for (const std::string& name : names_of(flags[at]))
            longs.push_back({names.emplace_back(name).c_str(),
                             has_value ? required_argument : no_argument, nullptr,
                             first_long + static_cast<int>(at)});
    }
    longs.push_back({});

    std::vector<std::string> operands;
    for (;;) {
        const auto at = static_cast<std::size_t>(::optind);
        const int found = ::getopt_long(static_cast<int>(arguments.size()), arguments.data(),
                                        letters.c_str(), longs.data(), nullptr);
        if (found == -1)
            break;
        const std::string given = arguments[at];
        const std::string name = given.substr(0, given.find('='));
        // A shortened name would stop working when a later flag starts the same.
        const bool shortened =
            found >= first_long && std::ranges::count(names, name.substr(2)) == 0;
        if (found == '?' || shortened)
            throw std::invalid_argument("unknown option '" + given + "'");
        if (found == ':')
            throw std::invalid_argument("option '" + given + "' needs a value");
        if (found == operand)
            operands.emplace_back(::optarg);
        else
            (found >= first_long ? flags[static_cast<std::size_t>(found - first_long)]
                                 : *std::ranges::find(flags, found, &flag::letter))
                .apply(chosen, ::optarg == nullptr ? "" : ::optarg);
    }
    operands.insert(operands.end(),
                    arguments.begin() + std::min<std::ptrdiff_t>(::optind, std::ssize(arguments)),
                    arguments.end());
    return operands;
}

std::string describe(const std::vector<flag>& flags) {
    constexpr std::size_t help_column = 26;
    std::string text;
    for (const flag& one : flags) {
        if (one.apply == nullptr) {
            text.append("\n").append(one.help).append(":\n");
        } else if (!one.help.empty()) {
            std::string line = one.letter == 0 ? "      " : std::string("  -") + one.letter + ", ";
            line.append("--").append(names_of(one).at(0));
            line.append(one.value.empty() ? "" : "=").append(one.value);
            line.resize(std::max(line.size() + 1, help_column), ' ');
            text.append(line).append(one.help).append("\n");
        }
    }
    return text;
}

} // namespace aifv::cli
