#pragma once

#include <limits>
#include <optional>
#include <string>
#include <vector>

#include "formula.hpp"

namespace d4max {

enum class Engine { kAuto, kChain, kGeneral };

struct Options {
  std::string input;
  std::optional<bool> complex;
  std::optional<Value> threshold;
  bool decide = false;
  Engine engine = Engine::kAuto;
  double seconds = std::numeric_limits<double>::infinity();
  double work = std::numeric_limits<double>::infinity();
  size_t memoryBytes = 0;
  unsigned threads = 1;
  std::string cache;  // empty for none
  bool serve = false;
  std::optional<int> keep, after;  // slots
  bool help = false;
};

// Throws InputError.
Options parseOptions(const std::vector<std::string>& arguments);
std::string usage();

}  // namespace d4max
