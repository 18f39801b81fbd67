// Whatever state the cache is in, the table is the same.
#include "chain/store.hpp"

#include <unistd.h>

#include <filesystem>
#include <fstream>
#include <functional>

#include "check.hpp"
#include "ring.hpp"

using namespace d4max;
using namespace d4max::test;
namespace fs = std::filesystem;

namespace {

constexpr int kLevel = 6;

uint64_t tableChecksum(const std::vector<Factor>& factors, const fs::path& folder, const Budget& budget = {}) {
  chain::Table table(factors, 2);
  table.growTo(kLevel, budget, folder);
  return chain::store::checksumOf(table.nodes, 0, 0);
}

void overwrite(const fs::path& file, std::streamoff at) {
  std::fstream(file, std::ios::binary | std::ios::in | std::ios::out).seekp(at) << "damage";
}

}  // namespace

int main() {
  const fs::path root = fs::temp_directory_path() / ("d4max-store-" + std::to_string(getpid())), folder = root / "ours";
  const auto factors = cliffordT(2);
  auto others = factors;
  others[0].cost = 5;
  const uint64_t expected = tableChecksum(factors, "");
  CHECK(tableChecksum(factors, "", {.threads = 4}) == expected, "threads change the table");
  CHECK(tableChecksum(others, root / "foreign") != expected, "");

  const std::vector<std::function<void(const fs::path&)>> faults = {
      [](const auto&) {},
      [](const auto& file) { fs::resize_file(file, fs::file_size(file) / 2); },
      [](const auto& file) { fs::resize_file(file, 0); },
      [](const auto& file) { overwrite(file, 0); },
      [](const auto& file) { overwrite(file, 18); },
      [](const auto& file) { overwrite(file, 5000); },
      [&](const auto& file) { fs::remove(file), fs::copy(*fs::directory_iterator(root / "foreign"), file); },
      [](const auto& file) { fs::remove(file), fs::create_directory(file); },
  };
  for (size_t i = 0; i < faults.size(); i++) {
    fs::remove_all(folder);
    CHECK(tableChecksum(factors, folder) == expected && !fs::is_empty(folder), i);
    for (const auto& file : std::vector<fs::path>(fs::directory_iterator(folder), {})) faults[i](file);
    CHECK(tableChecksum(factors, folder) == expected, "fault " << i);
  }

  // A file of an older version is not read, and counts towards the folder's limit. This one is sparse.
  const fs::path old = root / "older" / "v1-0-6.qktable";
  fs::create_directories(old.parent_path());
  std::ofstream(old) << "QKTABL01";
  fs::resize_file(old, uintmax_t(3) << 30);
  fs::last_write_time(old, fs::file_time_type::clock::now() - std::chrono::hours(1));
  CHECK(tableChecksum(factors, old.parent_path()) == expected && !fs::exists(old), "an older version's file");

  std::ofstream(root / "file") << "not a folder";
  CHECK(tableChecksum(factors, root / "file" / "below") == expected, "a cache that cannot be written");

  // With no time to grow a level, it can only have come from the disk.
  tableChecksum(factors, root / "warm");
  chain::Table table(factors, 2);
  table.growTo(kLevel - 1, {}, root / "warm");
  table.growTo(kLevel, {.deadline = 0}, root / "warm");
  CHECK(chain::store::checksumOf(table.nodes, 0, 0) == expected, "");
  fs::remove_all(root);
}
