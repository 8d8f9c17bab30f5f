#pragma once

// The codec, driven the way tests want it.

#include <aifv/archive.hpp>

#include "support/samples.hpp"

#include <optional>

namespace aifv::test {

std::string pack(std::string_view data, const params& settings = {});

/// With a flush after each piece.
std::string pack_pieces(const std::vector<std::string>& pieces, const params& settings = {});
std::vector<std::string> lines_of(std::string_view text);

/// Calls a resumable coder until it is done, with `room` bytes of output at a time.
template <class Coder>
void feed(Coder& coder, std::string_view in, then next, std::string& out,
          std::size_t room = 1 << 16) {
    std::string buffer(room, 0);
    for (progress made; !made.done; in.remove_prefix(made.consumed)) {
        if constexpr (std::is_same_v<Coder, encoder>)
            made = coder.encode(bytes_of(in), room_in(buffer), next);
        else
            made = coder.decode(bytes_of(in), room_in(buffer), next);
        out.append(buffer, 0, made.produced);
    }
}

struct outcome {
    std::string data;
    std::optional<error> failure;
    std::vector<gap> gaps;

    [[nodiscard]] bool failed_as(error_kind kind) const {
        return failure && failure->kind() == kind;
    }
    [[nodiscard]] std::string message() const { return failure ? failure->what() : ""; }
};

/// Decodes `step` bytes at a time, and catches aifv::error.
outcome try_unpack(std::string_view packed, params settings = {},
                   std::size_t step = std::string::npos);

/// Throws aifv::error.
std::string unpack(std::string_view packed, const params& settings = {});

dictionary trained_on(std::string_view sample);
std::string file_of(const dictionary& known);
/// A dictionary's bytes, with the check that fits the others.
std::string with_new_check(std::string file);

std::vector<block_report> blocks_of(std::string_view packed);

/// Throws std::out_of_range on a read outside the file.
random_access_input access_to(std::string_view file);

/// Where each marker starts.
std::vector<std::size_t> markers_in(std::string_view packed);

} // namespace aifv::test
