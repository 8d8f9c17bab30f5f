// README.md, dictionaries.md, and "Blocks of bytes".

#include "reference/decoder.hpp"

#include "reference/log_model.hpp"
#include "reference/sorted_text.hpp"

#include <xxhash.h>

#include <numeric>

namespace reference {
namespace {

u64 hash(const std::string& data, u64 seed) {
    return XXH3_64bits_withSeed(data.data(), data.size(), seed);
}

struct byte_cursor {
    const std::string& file;
    u64 at = 0;

    u64 byte() { return static_cast<unsigned char>(file.at(at++)); }
    u64 u32() {
        u64 number = 0;
        for (u64 shift = 0; shift < 32; shift += 8)
            number |= byte() << shift;
        return number;
    }
    u64 varint() {
        u64 number = 0;
        for (u64 shift = 0, next = 128; next >= 128; shift += 7) {
            must(shift < 63, "a varint is too long");
            next = byte();
            number |= next % 128 << shift;
        }
        return number;
    }
    std::string bytes(u64 size) {
        must(size <= file.size() - at, "the file ends");
        at += size;
        return since(at - size);
    }
    [[nodiscard]] std::string since(u64 start) const { return file.substr(start, at - start); }
};

std::string with_zeros(const std::string& text) {
    std::string data;
    for (u64 at = 0; at < text.size(); ++at)
        data += text[at] == '\xFF' ? std::string{text.at(++at)} : std::string{text[at], '\0'};
    must(text.size() <= data.size(), "the text is longer than the data");
    return data;
}

/// What a dictionary leads to.
struct origin {
    u64 id = 0;
    std::map<u64, tree_pair> pairs;
    text_model text;
    log_model log;
};

class segment {
public:
    segment(u64 version, u64 seed, coverage& used)
        : v1_(version == 1), version_(version), chain_(seed), frames_(seed), used_(used) {}

    void start_from(const origin& start) {
        used_.insert("origin");
        origin_ = &start;
        pairs_ = start.pairs;
        text_ = start.text;
        log_ = start.log;
    }

    /// Reads what follows a dictionary's advice, up to its check.
    origin read_origin(byte_cursor& in) {
        const u64 count = in.varint();
        must(count <= 64, "too many blocks");
        for (u64 total = 0, done = 0; done < count; ++done) {
            kind_ = in.byte();
            const u64 size = in.varint();
            must((kind_ == 0 || (kind_ >= 4 && kind_ <= 6)) && size >= 1 &&
                     (total += size) <= 4 << 20,
                 "a bad block");
            used_.insert("dictionary kind " + std::to_string(kind_));
            must(decode_payload(in.bytes(in.varint()), size).size() == size, "a wrong size");
            must(text_.history.size() + log_.pool_size() <= 4 << 20, "too much text");
        }
        pairs_.clear();
        symbol_block list{bit_array(in.bytes(in.varint())), false, true, pairs_, trees_, used_};
        list.read_pairs();
        list.in.end(0);
        for (const auto& [context, pair] : pairs_)
            must(pair.symbols().back() == alphabet_of(context, false, true),
                 "a pair without an escape");
        return {0, pairs_, text_, log_};
    }

    [[nodiscard]] u64 link() const { return (v1_ ? chain_ : frames_) % (u64{1} << 32); }

    std::string read_block(byte_cursor& in) {
        const u64 start = in.at;
        const u64 first = in.byte();
        must(first >= 0x01 && first <= 0xDF, "not a block");
        const bool brief = first <= 0xBF;
        kind_ = brief ? kind_ : first % 8;
        must((kind_ <= 6 || version_ >= 3) && !(brief && (kind_ == 1 || kind_ == 2 || kind_ == 7)),
             "a bad kind");
        used_.insert((brief ? "brief kind " : "kind ") + std::to_string(kind_));
        const u64 size = brief ? 0 : in.varint();
        const u64 payload_size = brief ? first : in.varint();
        must(size <= 4 << 20 && payload_size >= 1 && payload_size <= (4 << 20) + (64 << 10),
             "a size out of range");
        const bool masked = !brief && (first & 16) != 0;
        const u64 key = masked ? in.u32() : 0;
        std::string payload = in.bytes(payload_size);
        if (masked) {
            used_.insert("masked");
            for (u64 i = 0; i < payload.size(); ++i)
                payload[i] = static_cast<char>(payload[i] ^
                                               (key * 0x100000001 + i) * 0x9E3779B97F4A7C15 >> 56);
        }

        const bool is_summary = kind_ == 7 && size == 0;
        std::string data;
        if (is_summary)
            used_.insert("summary");
        else
            data = kind_ == 7 ? decode_repeat(payload, size) : decode_payload(payload, size);
        data_ += data;
        weight_ += is_summary ? 0 : payload.size() + 8;
        must((is_summary || !data.empty()) &&
                 (brief ? data.size() <= 64 << 10 : data.size() == size) &&
                 data_.size() <= (v1_ ? 8U : 32U) << 20,
             "a wrong size");
        chain_ = hash(in.since(start), hash(data, chain_));
        must(in.u32() == chain_ % (u64{1} << 32), "a wrong check");
        frames_ = hash(in.since(start), frames_);
        return data;
    }

private:
    std::string decode_repeat(const std::string& payload, u64 size) {
        must(payload.size() == 4 && weight_ <= 4 << 20 && !bytes_pair_, "a repeat out of place");
        const u64 word = byte_cursor{payload}.u32();
        const u64 start = data_.size();
        must(word / 2 >= 1 && word / 2 <= start, "a repeat from outside the segment");
        const u64 from = start - word / 2;
        std::string data;
        for (u64 at = from; data.size() < size; ++at)
            data += at < start ? data_[at] : data[at - start];
        used_.insert("repeat " + std::to_string(word % 2));
        must(word % 2 == 0 || (data_.back() == '\n' && data.ends_with('\n') &&
                               (from == 0 || data_[from - 1] == '\n')),
             "a repeat of less than whole lines");
        return data;
    }

    void forget() {
        if (origin_ == nullptr) {
            log_ = {};
            return text_.forget();
        }
        used_.insert("back to the origin");
        log_ = origin_->log;
        std::string history = std::move(text_.history);
        text_ = origin_->text;
        text_.history = std::move(history);
    }

    std::string decode_payload(const std::string& payload, u64 size) {
        const bool overflows =
            !v1_ && kind_ != 1 && text_.history.size() + log_.pool_size() > 8 << 20;
        if (overflows) {
            used_.insert("history emptied");
            text_.history.clear();
            origin_ = nullptr;
        }
        if (overflows || kind_ == 0 || kind_ == 2)
            forget();
        if (kind_ == 0) {
            text_.history += payload;
            return payload;
        }
        if (kind_ == 1) {
            must(payload.size() == 1, "a bad run");
            std::string data(size, payload[0]);
            return data;
        }
        return kind_ == 2 ? decode_bytes(payload, size) : decode_symbols(payload);
    }

    std::string decode_bytes(const std::string& payload, u64 size) {
        bit_array head(payload);
        if (head.bits(1) == 1)
            bytes_pair_.emplace(head, 256, v1_);
        else
            used_.insert("standing pair for bytes");
        must(bytes_pair_.value().symbols().size() >= 2 &&
                 bytes_pair_.value().symbols().back() != 256,
             "a bad pair for bytes");
        std::array<u64, 7> sizes{};
        for (u64& lane_size : sizes)
            lane_size = head.bits(binary_digits(size / 4 + 4));
        must(head.bits(head.unread() % 8) == 0, "bad padding");
        byte_cursor lanes{payload, payload.size() - head.unread() / 8};
        std::string data(size, 0);
        used_.symbols += size;
        used_.symbols_with_pair += size;
        for (u64 lane = 0; lane < 8; ++lane) {
            bit_array in(lanes.bytes(lane < 7 ? sizes[lane] : payload.size() - lanes.at));
            if (trees_[lane] == 1)
                used_.insert("a lane of bytes starts in T1");
            for (u64 i = lane; i < size; i += 8)
                data[i] = static_cast<char>(bytes_pair_.value().read(in, trees_[lane]));
            in.end(trees_[lane]);
        }
        return data;
    }

    std::string decode_symbols(const std::string& payload) {
        symbol_block block{bit_array(payload), v1_, version_ >= 3, pairs_, trees_, used_};
        const bool is_sorted = kind_ == 6 && block.v3 && block.in.bits(1) == 1;
        std::string data;
        if (kind_ >= 5) {
            data = log_.read_block(block, text_);
        } else {
            block.read_pairs();
            block.start_lane(kind_ == 4 && !v1_ ? 1 : 0);
            const u64 count = block.read_count();
            data = kind_ == 4 ? text_.read_plain(block, count) : "";
            while (data.size() < count)
                data += static_cast<char>(block.read({context::byte}));
        }
        block.in.end(trees_[block.lane]);
        if (is_sorted) {
            used_.insert("sorted keys");
            return sorted_text(data).data();
        }
        return kind_ == 6 ? with_zeros(data) : data;
    }

    bool v1_;
    u64 version_;
    u64 chain_;
    u64 frames_;
    coverage& used_;
    const origin* origin_ = nullptr;
    u64 kind_ = 5;
    std::string data_;
    u64 weight_ = 0;
    std::array<int, 8> trees_{};
    std::optional<tree_pair> bytes_pair_;
    std::map<u64, tree_pair> pairs_;
    text_model text_;
    log_model log_;
};

origin read_dictionary(const std::string& file, coverage& used) {
    byte_cursor in{file};
    must(file.size() <= 110 << 10 && in.bytes(6) == "\xE1\xE9\xE6\xF6\x04\x20", "no dictionary");
    in.byte();
    origin start = segment(4, 0, used).read_origin(in);
    start.id = hash(in.since(0), 0) % (u64{1} << 32);
    must(in.u32() == start.id && in.at == file.size(), "a wrong check");
    return start;
}

/// After its marker's id. Empty if a marker stands in place of its block.
std::string read_message(byte_cursor& in, u64 marker_start, const origin* start, coverage& used) {
    const u64 size = in.varint();
    const std::string fields = in.since(marker_start);
    const auto add = [](u64 sum, char byte) {
        return (sum + static_cast<unsigned char>(byte)) % 256;
    };
    must(size >= 1 && size < 64 << 10 &&
             in.byte() == std::accumulate(fields.begin(), fields.end(), u64{0}, add),
         "a bad marker");
    if (in.file.at(in.at) == '\xE1') {
        used.insert("message without a block");
        return "";
    }
    segment block(4, size, used);
    if (start != nullptr)
        block.start_from(*start);
    const std::string data = block.read_block(in);
    used.insert(data.size() == size ? "message" : "message with a line feed");
    must(data.size() == size || (data.size() == size + 1 && data.back() == '\n'), "a wrong size");
    return data.substr(0, size);
}

std::string read_stream(byte_cursor& in, const std::optional<origin>& dictionary, coverage& used) {
    const u64 stream_start = in.at;
    std::string data;
    u64 version = 0;
    bool ends_line = false;
    bool must_end = false;
    for (u64 link = 0;;) {
        const u64 start = in.at;
        must(in.bytes(4) == "\xE1\xE9\xE6\xF6", "no magic");
        const u64 stated = in.byte();
        version = start == stream_start ? stated : version;
        must(stated == version && version >= 1 && version <= 4, "another version");
        u64 role = in.byte() - (ends_line && version != 1 ? 4 : 0);
        const bool is_afresh = version == 4 && role >= 16 && role != 18;
        role -= is_afresh ? 16 : 0;
        const bool is_message = version == 4 && role == 3;
        role = is_message ? 0 : role;
        if (role == 8 && version >= 3) {
            used.insert("file number");
            in.varint();
            role = 0;
        }
        must(role <= 2 && (role == 0) == (start == stream_start), "a marker out of place");
        must(!must_end || role == 2, "a message goes on");
        const origin* from = nullptr;
        if (version == 4 && role != 2) {
            must(in.u32() == dictionary.value().id, "another dictionary");
            from = is_afresh ? nullptr : &dictionary.value();
            if (is_afresh)
                used.insert("afresh");
        }
        if (is_message) {
            if (data = read_message(in, start, from, used); !data.empty())
                return data;
            must_end = true;
            continue;
        }
        used.insert("role " + std::to_string(role));
        if (role != 0)
            must(in.varint() == data.size() && in.varint() == start - stream_start &&
                     in.u32() == link,
                 "a marker does not fit");
        const u64 check = hash(in.since(start), 0) % (u64{1} << 32);
        must(in.u32() == check, "a wrong marker check");
        if (role == 2)
            return data;
        const u64 offset = data.size();
        segment blocks(version, offset, used);
        if (from != nullptr)
            blocks.start_from(*from);
        while (in.file.at(in.at) != '\xE1')
            data += blocks.read_block(in);
        link = blocks.link();
        ends_line = data.size() > offset && data.back() == '\n';
    }
}

} // namespace

std::string decode(const std::string& file, coverage* used, const std::string& dictionary) {
    coverage ignored;
    coverage& noted = used != nullptr ? *used : ignored;
    const std::optional<origin> start =
        dictionary.empty() ? std::nullopt : std::optional(read_dictionary(dictionary, noted));
    byte_cursor in{file};
    std::string data;
    do
        data += read_stream(in, start, noted);
    while (in.at < file.size());
    return data;
}

} // namespace reference
