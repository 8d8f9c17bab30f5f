#pragma once

namespace aifv::cli {

/// From now on a fatal signal first removes the file that remove_on_signal names.
void handle_signals();

/// Null for none. The text must stay in place until the next call.
void remove_on_signal(const char* path);

/// While it lives, the first SIGINT, SIGTERM or SIGHUP only makes descriptor() readable. Its end
/// then delivers that signal. A second one ends the process at once.
class deferred_stop {
public:
    deferred_stop();
    deferred_stop(const deferred_stop&) = delete;
    deferred_stop& operator=(const deferred_stop&) = delete;
    ~deferred_stop();

    [[nodiscard]] int descriptor() const { return descriptor_; }

private:
    int descriptor_;
};

} // namespace aifv::cli
