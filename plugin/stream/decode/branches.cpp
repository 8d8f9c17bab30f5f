#include "stream/decode/branches.hpp"

namespace aifv::detail {
namespace {

// Together these keep a recovering decoder within its memory.
constexpr std::size_t most_recorded = std::size_t{12} << 20;
constexpr std::size_t largest_state = std::size_t{10} << 20;
constexpr std::size_t most_in_states = std::size_t{32} << 20;

/// Decoding a byte takes about as long as copying this many.
constexpr std::int64_t decoding_cost = 16;

std::int64_t cost_of_decoding(std::size_t size) {
    return decoding_cost * static_cast<std::int64_t>(size + 64);
}

} // namespace

branches::node_id branches::add_node(node_id parent, byte_view bytes) {
    if (units_.size() + bytes.size() + sizeof(node) * nodes_.size() > most_recorded)
        return none;
    nodes_.push_back({parent, static_cast<std::uint32_t>(units_.size())});
    units_.append(bytes);
    return static_cast<node_id>(nodes_.size() - 1);
}

/// A line pays for a few dozen trials, and a large block for a few replays.
void branches::earn(std::size_t verified) {
    credit_ += (static_cast<std::int64_t>(std::min<std::size_t>(verified, 32)) << 18) +
               4 * cost_of_decoding(verified);
}

void branches::record(const unit& found, byte_view bytes) {
    if (found.is == unit::type::block) {
        trunk_ = trunk_ == none ? none : add_node(trunk_, bytes);
        earn(found.block.kind ? found.block.size : 32);
        return;
    }
    if (units_.size() + sizeof(node) * nodes_.size() > most_recorded / 2) {
        units_.clear();
        nodes_.clear();
        for (state& known : states_)
            known.at = none;
    }
    trunk_ = add_node(none, bytes);
}

std::optional<byte_view> branches::try_after(state& from, const stray& block) {
    const std::size_t size = from.decoder.memory();
    if (credit_ <= 0 || size > largest_state)
        return std::nullopt;
    credit_ -= static_cast<std::int64_t>(size) +
               cost_of_decoding(block.header.kind ? block.header.size : 4096);
    state& trial = spare_.empty() ? spare_.emplace_back() : spare_.front();
    trial.decoder = from.decoder;
    try {
        const byte_view data =
            trial.decoder.decode(block.header, block.frame, {}, block.scratch, nullptr);
        earn(data.size());
        ++from.children;
        trial.children = 0;
        trial.at = from.at == none ? none : add_node(from.at, block.frame);
        states_.splice(states_.begin(), spare_, spare_.begin());
        return data;
    } catch (const malformed&) {
        return std::nullopt;
    }
}

/// Replays the units that lead to `last`, and tries the block after each from `oldest` on.
std::optional<byte_view> branches::search_path(node_id last, node_id oldest,
                                               std::vector<bool>& tried, const stray& block) {
    std::vector<node_id> path;
    for (node_id at = last; at != none; at = nodes_[at].parent)
        path.push_back(at);
    std::list<state> replay(1);
    state& now = replay.front();
    for (; !path.empty() && credit_ > 0; path.pop_back()) {
        now.at = path.back();
        const byte_view bytes = units_.view().subspan(nodes_[now.at].start);
        const unit found = parse_unit(bytes);
        if (found.is == unit::type::marker)
            now.decoder.start(found.marker, dictionary_);
        else
            credit_ -= cost_of_decoding(
                now.decoder.decode(found.block, bytes.first(found.size), {}, block.scratch, nullptr)
                    .size());
        if (now.decoder.memory() > largest_state)
            break;
        if (now.at < oldest || tried[now.at])
            continue;
        tried[now.at] = true;
        if (const auto data = try_after(now, block)) {
            now.children = 2; // others may have forked here too
            states_.splice(std::next(states_.begin()), replay);
            return data;
        }
    }
    for (const node_id unreached : path)
        tried[unreached] = true;
    return std::nullopt;
}

/// A process tends to write soon after its birth, so the search widens from the latest units.
std::optional<byte_view> branches::search(const stray& block) {
    const auto count = static_cast<node_id>(nodes_.size());
    std::vector<bool> tried(count);
    credit_ -= count;
    for (node_id reach = 16, oldest = count; oldest != 0; reach *= 8) {
        oldest = count - std::min(count, reach);
        for (node_id last = count; last-- > oldest && credit_ > 0;)
            if (!tried[last])
                if (const auto data = search_path(last, oldest, tried, block))
                    return data;
    }
    return std::nullopt;
}

/// The states worth keeping are the tips of branches and the places where they fork. Of those that
/// one block has continued, only the latest is likely to be needed again.
void branches::trim_states() {
    std::size_t size = 0;
    bool has_continued = false;
    for (auto next = states_.begin(); next != states_.end();) {
        const auto known = next++;
        const bool stale = known->children == 1 && std::exchange(has_continued, true);
        size += stale ? 0 : known->decoder.memory();
        if (known != states_.begin() && (stale || size > most_in_states))
            spare_.splice(spare_.end(), states_, known);
    }
    spare_.resize(std::min<std::size_t>(spare_.size(), 1));
}

std::optional<byte_view> branches::adopt(const block_header& header, byte_view frame,
                                         byte_buffer& scratch) {
    const stray block{header, frame, scratch};
    std::optional<byte_view> data;
    for (const bool tips : {true, false})
        for (auto known = states_.begin(); !data && known != states_.end(); ++known)
            if ((known->children == 0) == tips)
                data = try_after(*known, block);
    if (!data && credit_ > 0)
        data = search(block);
    trim_states();
    return data;
}

} // namespace aifv::detail
