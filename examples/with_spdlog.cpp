#include <aifv/spdlog_sink.hpp>
#include <spdlog/spdlog.h>

int main() {
    const aifv::rotation_params rotation{.max_size = 10 << 20, .max_files = 20};
    spdlog::logger log("shop", std::make_shared<aifv::spdlog_sink>("app.log.aifv", rotation));
    log.info("order {} shipped", 4711);
}
