#pragma once

// A process that forks leaves two encoders in one state. If both go on writing to one file, it
// holds a tree of blocks: each continues some earlier block, but not always the one before it.
// Only a block's check tells which, so recovery tries the block on copies of earlier states.

#include "stream/decode/segment_decoder.hpp"

#include <list>

namespace aifv::detail {

class branches {
public:
    /// It reads all segments that are recorded.
    explicit branches(dictionary given) : dictionary_(std::move(given)) {}

    /// Records a marker that opens a segment, or a block that continues the last unit recorded.
    void record(const unit& found, byte_view bytes);
    [[nodiscard]] bool empty() const { return nodes_.empty(); }

    /// The verified data of a block that continues any unit recorded, if that can be found.
    std::optional<byte_view> adopt(const block_header& header, byte_view frame,
                                   byte_buffer& scratch);

private:
    using node_id = std::uint32_t;
    static constexpr node_id none = ~node_id{0};

    struct node {
        node_id parent = none; ///< None for a marker.
        std::uint32_t start = 0;
    };
    /// The decoder as it stands after some unit.
    struct state {
        segment_decoder decoder;
        node_id at = none;
        unsigned children = 0;
    };
    struct stray {
        const block_header& header;
        byte_view frame;
        byte_buffer& scratch;
    };

    node_id add_node(node_id parent, byte_view bytes);
    void earn(std::size_t verified);
    std::optional<byte_view> try_after(state& from, const stray& block);
    std::optional<byte_view> search(const stray& block);
    std::optional<byte_view> search_path(node_id last, node_id oldest, std::vector<bool>& tried,
                                         const stray& block);
    void trim_states();

    dictionary dictionary_;
    byte_buffer units_;
    std::vector<node> nodes_;
    node_id trunk_ = none;
    std::list<state> states_; ///< The latest first.
    std::list<state> spare_;  ///< Holds the state that a trial spoils.
    /// The work that may still be done, in bytes copied. Verified data earns more, which keeps
    /// recovery linear in its output.
    std::int64_t credit_ = std::int64_t{256} << 20;
};

} // namespace aifv::detail
