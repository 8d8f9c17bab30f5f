#define BOOST_TEST_MODULE aifv
#ifdef AIFV_BOOST_IS_HEADERS_ONLY
#include <boost/test/included/unit_test.hpp>
#else
#include <boost/test/unit_test.hpp>
#endif
