#include "foreign/any_decoder.hpp"

#include "foreign/any_format.hpp"
#include "foreign/formats.hpp"
#include "query/lines.hpp"
#include "stream/decode/decoder_access.hpp"
#include "stream/decode/output_limit.hpp"
#include "stream/settings.hpp"
#include "support/spans.hpp"

namespace aifv::detail {

void any_decoder::restart(const input_start& start) {
    if (ours_) // its threads must not outlast the input
        ours_->restart({});
    format_.reset();
    foreign_.reset();
    start_ = start;
    head_.clear();
    unread_head_ = {};
}

void any_decoder::restart_as(data_format format, byte_view head, const input_start& start) {
    foreign_ = format == data_format::gzip   ? make_gzip_decoder()
               : format == data_format::zstd ? make_zstd_decoder()
               : format == data_format::xz   ? make_xz_decoder()
                                             : nullptr;
    if (format == data_format::ours)
        (ours_ ? *ours_ : ours_.emplace(settings_)).restart(start);
    else if (format != data_format::plain && !foreign_)
        throw error(
            error_kind::not_aifv, 0,
            describe_foreign(head) +
                (format == data_format::unreadable ? "" : ", which this build cannot read") +
                "; decompress that first");
    format_ = format;
    unread_head_ = {};
    produced_ = 0;
    last_bytes_.reset();
}

std::optional<text_piece> any_decoder::next(byte_view& in, then ahead) {
    if (!format_) {
        const std::size_t taken = std::min(in.size(), format_sample_size - head_.size());
        head_.append(in.first(taken));
        in = in.subspan(taken);
        if (ahead != then::finish && could_be_other_format(head_.view()))
            return std::nullopt;
        restart_as(format_of(head_.view()), head_.view(), start_);
        distrust_plain_input();
        unread_head_ = head_.view();
    }
    const auto first = unread_head_.empty() ? std::nullopt : decode(unread_head_, then::more);
    return first ? first : decode(in, ahead);
}

std::optional<text_piece> any_decoder::decode(byte_view& in, then ahead) {
    if (format_ == data_format::ours)
        return ours_.value().next(in, ahead);
    if (produced_ <= settings_.max_output) {
        const std::uint64_t allowed = settings_.max_output - produced_;
        const byte_view text = foreign_ ? foreign_->next(in, ahead).value_or(text_piece{}).text
                                        : std::exchange(in, in.last(0));
        produced_ += text.size();
        if (!foreign_ && last_bytes_)
            check_plain_end(text, ahead);
        if (text.empty())
            return std::nullopt;
        if (allowed != 0)
            return text_piece{text.first(at_most(text.size(), allowed))};
    }
    throw over_output_limit(0, settings_.max_output);
}

void any_decoder::check_plain_end(byte_view text, then ahead) {
    byte_buffer& last = last_bytes_.value();
    last.append(text.last(std::min(text.size(), max_marker_size)));
    last.drop_front(last.size() - std::min(last.size(), max_marker_size));
    if (!text.empty() || ahead != then::finish)
        return;
    const std::size_t at = text_of(last.view()).rfind(text_of(magic));
    const byte_view end = last.view().subspan(std::min(at, last.size()));
    if (const unit found = parse_unit(end);
        found.is == unit::type::marker && found.size == end.size())
        throw error(error_kind::corrupt, 0,
                    "it ends as an aifv stream does, but its start is damaged");
}

decoder any_format_decoder(const params& settings) {
    return decoder_access::make(settings, std::make_unique<any_decoder>(settled(settings)));
}

} // namespace aifv::detail
