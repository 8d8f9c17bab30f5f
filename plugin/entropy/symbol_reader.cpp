#include "entropy/symbol_reader.hpp"

namespace aifv::detail {
namespace {

/// At 2 * alphabet: the table of a code that has only the escape.
constexpr auto escape_only = [] {
    std::array<table_entry, 2 * std::size_t{max_alphabet + 1}> tables{};
    for (unsigned at = 0; at < tables.size(); ++at)
        tables[at] = static_cast<table_entry>(at / 2 << 5 | at % 2);
    return tables;
}();

} // namespace

void code_book::reset(const context_layout& layout, const code_book* origin) {
    const auto forget = [&](unsigned context) {
        const std::uint16_t alphabet = layout.alphabets[context];
        codes_[context] =
            origin != nullptr
                ? origin->codes_[context]
                : code{context < layout.shared ? &escape_only[2 * std::size_t{alphabet}] : nullptr,
                       1, alphabet,
                       static_cast<std::uint16_t>(
                           alphabet == 0 || !feature::compact_codes.is_in(layout.version)
                               ? 0
                               : short_escapes(alphabet)),
                       static_cast<std::uint16_t>(context)};
        tables_[context].clear();
    };
    if (version_ == layout.version && origin_ == origin)
        std::ranges::for_each(with_pairs_, forget);
    else
        for (unsigned context = 0; context < max_contexts; ++context)
            forget(context);
    with_pairs_.clear();
    version_ = layout.version;
    origin_ = origin;
}

code_book& code_book::operator=(const code_book& other) {
    if (this == &other)
        return *this;
    codes_ = other.codes_;
    version_ = other.version_;
    origin_ = other.origin_;
    tables_ = other.tables_;
    with_pairs_ = other.with_pairs_;
    for (const unsigned context : with_pairs_)
        codes_[context].table = tables_[context].data();
    return *this;
}

unsigned code_book::read_pairs(bit_reader& in, bool (*belongs)(unsigned context),
                               std::vector<context_pair>* copies) {
    const std::uint32_t count = in.take_gamma();
    for (std::uint32_t done = 0, context = 0; done < count; ++done, ++context) {
        context += in.take_gamma();
        require(context < max_contexts && codes_[context].escape != 0,
                "a code is for a context that does not exist");
        require(belongs(context), "a code stands in the wrong list");
        read_pair(in, codes_[context].escape, version_.value(), pair_);
        if (tables_[context].empty())
            with_pairs_.push_back(context);
        make_decode_table(pair_, tables_[context]);
        codes_[context].table = tables_[context].data();
        codes_[context].mask = static_cast<std::uint16_t>(tables_[context].size() - 1);
        if (copies != nullptr)
            copies->push_back({context, pair_});
    }
    return count;
}

} // namespace aifv::detail
