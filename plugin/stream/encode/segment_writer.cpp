#include "stream/encode/segment_writer.hpp"

#include "stream/loaded_dictionary.hpp"

namespace aifv::detail {

void segment_writer::start(const params& settings, std::uint64_t offset) {
    marker opening = first_marker_for(settings.dictionary);
    opening.offset = offset;
    start(settings, opening);
}

bool segment_writer::write_message(byte_buffer& out, const params& settings, byte_view data) {
    if (data.size() > max_message_size)
        return false;
    marker opening = first_marker_for(settings.dictionary);
    opening.message_size = data.size();
    const block_input input{.data = data, .memory = data, .flushed = true, .ends_stream = true};
    block_input for_origin = input;
    if (data.back() != '\n' && origin_for(opening, settings.dictionary)->chooser().has_lines()) {
        whole_lines_.clear();
        whole_lines_.append(data);
        whole_lines_.push_back('\n');
        for_origin.data = for_origin.memory = whole_lines_.view();
    }
    start(settings, opening);
    message_.clear();
    add_first(message_, input, for_origin);
    if (parse_unit(message_.view()).size != message_.size())
        return false;
    opening.starts_afresh = starts_afresh_;
    write_marker(out, opening);
    out.append(message_.view());
    return true;
}

void segment_writer::start(const params& settings, const marker& opening) {
    settings_ = &settings;
    opening_ = opening;
    starts_afresh_ = false;
    is_undecided_ = opening_.dictionary.has_value();
    usual_.start(settings, opening_, origin_for(opening_, settings.dictionary));
}

void segment_writer::add(byte_buffer& out, block_input input) {
    if (std::exchange(is_undecided_, false))
        return add_first(out, input, input);
    (starts_afresh_ ? *afresh_ : usual_).add(out, input);
}

void segment_writer::add_first(byte_buffer& out, block_input input, block_input for_origin) {
    const bool is_large = input.data.size() > model_chooser::most_led;
    // A long segment soon knows more than a dictionary, whose choices may then hold it back.
    const bool is_long = is_large && !input.ends_stream;
    const std::size_t start = out.size();
    if (!is_long) {
        usual_.add(out, for_origin);
        if (!is_large && !usual_.doubts_origin())
            return;
    }
    if (!afresh_)
        afresh_ = std::make_unique<segment_encoder>();
    afresh_->start(*settings_, opening_, nullptr);
    other_.clear();
    afresh_->add(other_, input);
    starts_afresh_ = is_long || other_.size() < out.size() - start;
    if (starts_afresh_) {
        out.set_size(start);
        out.append(other_.view());
    }
}

} // namespace aifv::detail
