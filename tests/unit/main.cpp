#define BOOST_TEST_MODULE aifv
#include <boost/test/unit_test.hpp>
