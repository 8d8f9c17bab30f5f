#pragma once

// A block's vocabulary is the text of its new skeletons and words. It opens the block, in a lane of
// its own, so that a search can read it and leave the values alone. In version 1 each part stands
// where it is first used.

#include "entropy/symbol_reader.hpp"
#include "model/log/skeleton_catalogue.hpp"

namespace aifv::detail {

class vocabulary {
public:
    /// Goes back to the words of `origin`, or to none if that is null. It keeps its memory.
    void reset(const vocabulary* origin) {
        if (origin != nullptr && origin != origin_)
            words_ = origin->words_;
        words_.set_size(origin != nullptr ? origin->words_.size() : 0);
        origin_ = origin;
    }

    /// Reads the vocabulary of a block of at most `room` bytes. The skeletons go to the history.
    void read(symbol_reader& in, lz_history& history, std::uint32_t skeletons, std::uint32_t words,
              std::size_t room);
    /// For a block that has none.
    void read_none() {
        new_skeletons_.clear();
        new_words_.clear();
        used_skeletons_ = used_words_ = 0;
    }

    [[nodiscard]] std::span<const text_extent> new_skeletons() const { return new_skeletons_; }
    [[nodiscard]] std::span<const value> new_words() const { return new_words_; }
    [[nodiscard]] byte_view words() const { return words_.view(); }

    // The body of the block takes each in turn.
    AIFV_ALWAYS_INLINE text_extent next_skeleton(symbol_reader& in, lz_history& history,
                                                 format_version version) {
        if (!feature::vocabularies.is_in(version))
            in.resume_after(read_skeleton(in, history, version));
        require(used_skeletons_ < new_skeletons_.size(), "a new skeleton was never sent");
        return new_skeletons_[used_skeletons_++];
    }
    AIFV_ALWAYS_INLINE value next_word(symbol_reader& in, lz_history& history,
                                       format_version version) {
        if (!feature::vocabularies.is_in(version))
            in.resume_after(read_word(in, history));
        require(used_words_ < new_words_.size(), "a new word was never sent");
        return new_words_[used_words_++];
    }
    [[nodiscard]] bool is_used_up() const {
        return used_skeletons_ == new_skeletons_.size() && used_words_ == new_words_.size();
    }

private:
    symbol_reader read_skeleton(symbol_reader in, lz_history& history, format_version version);
    symbol_reader read_word(symbol_reader in, lz_history& history);
    symbol_reader read_phrase(symbol_reader in, lz_history& history);

    const vocabulary* origin_ = nullptr;
    byte_buffer words_;
    large_vector<text_extent> new_skeletons_;
    large_vector<value> new_words_;
    std::size_t used_skeletons_ = 0;
    std::size_t used_words_ = 0;
};

} // namespace aifv::detail
