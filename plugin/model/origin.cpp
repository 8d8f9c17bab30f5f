#include "model/origin.hpp"

namespace aifv::detail {

origin::origin(const dictionary_parts& parts) : first_cut_(parts.first_cut) {
    const slab_supply::scope apart(nullptr); // it would keep a coder's whole slab alive
    decoder_.reset(format_version::four, nullptr);
    chooser_.reset(model::automatic, nullptr);
    byte_buffer room;
    for (const dictionary_parts::block& block : parts.blocks)
        add(block, room);
    pairs_ = decoder_.settle(parts.pairs);
}

origin::~origin() {
    delete encoder_.load();
}

void origin::add(const dictionary_parts::block& block, byte_buffer& room) {
    require(block.kind == block_kind::stored ||
                (block.kind >= block_kind::lz && block.kind <= block_kind::rewritten_log),
            "a block of this kind may not stand here");
    const byte_view data =
        decoder_.decode_again(block.kind, block.payload, {room.prepare(block.size), block.size});
    require(data.size() == block.size, "a block is shorter than its header says");
    require(decoder_.history().text.size() + decoder_.words().words().size() <= max_dictionary_data,
            "its history and words are larger than 4 MiB");
    if (block.kind == block_kind::stored)
        words_.clear();
    else if (block.kind != block_kind::lz)
        words_.insert(words_.end(), decoder_.words().new_words().begin(),
                      decoder_.words().new_words().end());
    chooser_.learn(data, block.kind);
}

const encoder_origin& origin::encoder() const {
    const encoder_origin* known = encoder_.load();
    if (known != nullptr)
        return *known;
    const slab_supply::scope apart(nullptr);
    auto made = std::make_unique<encoder_origin>();
    for (const auto& [context, pair] : pairs_)
        made->codes.adopt(context, pair);
    made->text.adopt(decoder_.history());
    made->log.adopt(
        {decoder_.log(), decoder_.history().text.view(), decoder_.words().words(), words_},
        first_cut_);
    // Where threads race, all but one have worked in vain.
    return encoder_.compare_exchange_strong(known, made.get()) ? *made.release() : *known;
}

} // namespace aifv::detail
