#include <aifv/boost_log_sink.hpp>
#include <boost/log/core.hpp>
#include <boost/log/trivial.hpp>

int main() {
    const aifv::rotation_params rotation{.max_size = 10 << 20, .max_files = 20};
    const auto backend = boost::make_shared<aifv::boost_log_backend>("app.log.aifv", rotation);
    const auto core = boost::log::core::get();
    core->add_sink(boost::make_shared<aifv::boost_log_sink>(backend));
    BOOST_LOG_TRIVIAL(info) << "order " << 4711 << " shipped";
    core->remove_all_sinks(); // lets the file end properly
}
