#include "chain/store.hpp"

#include <unistd.h>

#include <algorithm>
#include <cinttypes>
#include <cstdio>
#include <fstream>

#include "support/errors.hpp"
#include "support/hash.hpp"
#include "support/lifetime.hpp"

namespace d4max::chain::store {
namespace {

namespace fs = std::filesystem;

// Raise the version with any change to Node, to keys or to the order of layers.
constexpr int kVersion = 3;
constexpr uint64_t kMagic = 0x33304C4241544B51;  // "QKTABL03", which also tells the byte order
constexpr size_t kMinNodes = 4096, kMaxNodes = (size_t(256) << 20) / sizeof(Node);
constexpr uintmax_t kMaxFolderBytes = uintmax_t(2) << 30;

struct Header {
  uint64_t magic, history, count, checksum;
};

fs::path pathOf(const Place& place) {
  char name[80];
  std::snprintf(name, sizeof name, "v%d-%016" PRIx64 "%016" PRIx64 "-%d.qktable", kVersion, place.key[0], place.key[1],
                place.level);
  return fs::path(place.folder) / name;
}

uint64_t extend(uint64_t sum, const Node& node) {
  return std::rotl(sum, 23) * 0x9E3779B97F4A7C15ull +
         mix(node.key + mix(node.parent + mix(uint64_t(node.layer) << 32 | node.cost)));
}

// Removes the files that were used longest ago, and what a killed writer left.
void makeRoom(const fs::path& folder) {
  std::vector<std::tuple<fs::file_time_type, uintmax_t, fs::path>> files;
  uintmax_t total = 0;
  for (const auto& entry : fs::directory_iterator(folder)) {
    const auto extension = entry.path().extension();
    if (extension == ".qkpart" && entry.last_write_time() < fs::file_time_type::clock::now() - std::chrono::hours(1)) {
      fs::remove(entry.path());
    } else if (extension == ".qktable" && entry.is_regular_file()) {
      total += std::get<1>(files.emplace_back(entry.last_write_time(), entry.file_size(), entry.path()));
    }
  }
  std::sort(files.begin(), files.end());
  for (const auto& [time, size, path] : files) {
    if (total > kMaxFolderBytes && fs::remove(path)) total -= size;
  }
}

}  // namespace

uint64_t checksumOf(const Nodes& nodes, uint32_t begin, uint64_t history) {
  for (uint32_t id = begin; id < nodes.size(); id++) history = extend(history, nodes[id]);
  return history;
}

Level load(const Place& place) try {
  if (place.folder.empty()) return {};
  const fs::path path = pathOf(place);
  std::error_code error;
  const uintmax_t bytes = fs::file_size(path, error);
  if (error) return {};
  std::ifstream file(path, std::ios::binary);
  Header header{};
  file.read(reinterpret_cast<char*>(&header), sizeof header);
  if (header.magic != kMagic || header.history != place.history || header.count > kMaxNodes) return {};
  if (bytes != sizeof header + header.count * sizeof(Node)) return {};
  Buffer<Node> nodes(header.count);
  file.read(reinterpret_cast<char*>(nodes.data()), std::streamsize(nodes.size() * sizeof(Node)));
  uint64_t sum = place.history;
  for (const Node& node : nodes) sum = extend(sum, node);
  if (!file || sum != header.checksum) return {};
  fs::last_write_time(path, fs::file_time_type::clock::now(), error);
  return {std::move(nodes), sum};
} catch (const LimitReached&) {
  return {};  // growing needs no second copy
}

void save(const Place& place, const Nodes& nodes, uint32_t begin, uint64_t checksum) try {
  const Header header{kMagic, place.history, nodes.size() - begin, checksum};
  if (place.folder.empty() || header.count < kMinNodes || header.count > kMaxNodes) return;
  fs::create_directories(place.folder);
  const fs::path path = pathOf(place);
  const lifetime::ScratchFile scratch(path.string() + "." + std::to_string(getpid()) + ".qkpart");
  std::ofstream file(scratch.path(), std::ios::binary | std::ios::in);
  file.write(reinterpret_cast<const char*>(&header), sizeof header);
  std::vector<Node> run;
  for (uint32_t id = begin; id < nodes.size() && file;) {
    for (run.clear(); run.size() < kMinNodes && id < nodes.size();) run.push_back(nodes[id++]);
    file.write(reinterpret_cast<const char*>(run.data()), std::streamsize(run.size() * sizeof(Node)));
  }
  file.close();
  if (!file) return;
  fs::rename(scratch.path(), path);
  makeRoom(place.folder);
} catch (const fs::filesystem_error&) {
  return;
}

}  // namespace d4max::chain::store
