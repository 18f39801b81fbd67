#include "fuzzing.hpp"

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  d4max::test::checkAnyBytes({data, data + size});
  return 0;
}
