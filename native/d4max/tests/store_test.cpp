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

// With no time to grow the last level, it can only come from the disk.
bool isReadFromDisk(const std::vector<Factor>& factors, const fs::path& folder) try {
  chain::Table table(factors, 2);
  table.growTo(kLevel - 1, {}, folder);
  table.growTo(kLevel, {.deadline = 0}, folder);
  return true;
} catch (const LimitReached&) {
  return false;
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

  for (const std::string version : {"1", "2"}) {
    // A file of an older version counts towards the folder's limit. This one is sparse.
    const fs::path old = root / version / ("v" + version + "-0-6.qktable");
    fs::create_directories(old.parent_path());
    std::ofstream(old) << "QKTABL0" << version;
    fs::resize_file(old, uintmax_t(3) << 30);
    fs::last_write_time(old, fs::file_time_type::clock::now() - std::chrono::hours(1));
    CHECK(tableChecksum(factors, old.parent_path()) == expected && !fs::exists(old), "version " << version);

    // It is not read, even under today's name and with all else in order.
    for (const auto& file : fs::directory_iterator(old.parent_path())) {
      std::fstream(file.path(), std::ios::binary | std::ios::in | std::ios::out) << "QKTABL0" << version;
    }
    CHECK(!isReadFromDisk(factors, old.parent_path()), "version " << version);
  }

  std::ofstream(root / "file") << "not a folder";
  CHECK(tableChecksum(factors, root / "file" / "below") == expected, "a cache that cannot be written");

  tableChecksum(factors, root / "warm");
  CHECK(isReadFromDisk(factors, root / "warm") && tableChecksum(factors, root / "warm") == expected, "");

  // A table that was read grows on as one that was not.
  chain::Table read(factors, 2), grown(factors, 2);
  read.growTo(kLevel + 1, {}, root / "warm");
  grown.growTo(kLevel + 1, {}, "");
  CHECK(chain::store::checksumOf(read.nodes, 0, 0) == chain::store::checksumOf(grown.nodes, 0, 0), "");
  fs::remove_all(root);
}
