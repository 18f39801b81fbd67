#pragma once

#include <stdexcept>

namespace d4max {

// A formula or flag that the user must correct.
struct InputError : std::runtime_error {
  using std::runtime_error::runtime_error;
};

// The message is the limit's name: "time", "memory" or "work".
struct LimitReached : std::runtime_error {
  using std::runtime_error::runtime_error;
};

}  // namespace d4max
