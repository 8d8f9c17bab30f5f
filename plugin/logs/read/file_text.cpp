#include "logs/read/file_text.hpp"

#include "logs/writer_locks.hpp"
#include "query/foreign_formats.hpp"

namespace aifv::detail {

bool is_compressed(byte_view start, const params& settings) {
    return !start.empty() &&
           (could_be_marker(start) || (settings.recover && !is_plain_text(start)));
}

bool can_seek(const posix::file& file) {
    // The files of /proc say that they are empty.
    const posix::file_facts facts = file.facts();
    return facts.is_regular && facts.size != 0 && ::lseek(file.descriptor(), 0, SEEK_CUR) == 0;
}

file_text::file_text(const posix::file& file, const params& settings, text_tools& tools,
                     options chosen)
    : file_(file), settings_(settings), tools_(tools), options_(std::move(chosen)) {}

void file_text::open() {
    slice part = options_.part.value_or(slice{});
    input_source source = [this] { return read_more(); };
    byte_buffer& head = tools_.input;
    head.clear();
    if (options_.part) {
        // In this order, no writer that is at work at that size goes unnoticed.
        const log_input* const given = options_.input;
        const auto is_live = [&] {
            return given != nullptr ? given->is_live : has_writer(file_.descriptor());
        };
        const bool was_live = is_live();
        input_ = given != nullptr ? given->data : file_.random_access();
        part.may_be_unfinished = part.may_be_unfinished || was_live || is_live();
        read_at(input_, 0, foreign_sample_size, head);
        source = source_of(input_, part, tools_.input, position_, text_tools::input_size);
    } else {
        for (std::size_t size = 1;
             size != 0 && head.size() < magic.size() && could_be_marker(head.view());) {
            size = file_.read({reinterpret_cast<char*>(head.prepare(text_tools::input_size)),
                               text_tools::input_size});
            head.extend(size);
        }
        head_ = head.view();
    }
    text_decoder& decoder =
        tools_.start(options_.reads_plain && !is_compressed(head.view(), settings_),
                     {part.position, options_.part || file_.facts().is_regular, options_.skips});
    reader_.emplace(decoder, std::move(source), part.range, settings_.max_output);
}

input_chunk file_text::read_more() {
    byte_view bytes = std::exchange(head_, {});
    bool is_live = false;
    if (bytes.empty()) {
        tools_.input.clear();
        const std::span room(reinterpret_cast<char*>(tools_.input.prepare(text_tools::input_size)),
                             text_tools::input_size);
        std::size_t size = file_.read(room);
        if (size == 0 && file_.facts().is_regular) {
            // A writer that has gone by now has written its end by now.
            is_live = has_writer(file_.descriptor());
            size = is_live ? 0 : file_.read(room);
        }
        bytes = {tools_.input.data(), size};
    }
    position_ += bytes.size();
    return {bytes, !bytes.empty() ? then::more : is_live ? then::flush : then::finish};
}

std::optional<text_piece> file_text::next() {
    if (!reader_)
        open();
    return reader_.value().next();
}

} // namespace aifv::detail
