// Keeps the levels of tables on disk, a file for each. No failure here is an error: the level is grown again.
#pragma once

#include <string>

#include "chain/alphabet.hpp"
#include "chain/nodes.hpp"

namespace d4max::chain::store {

struct Place {
  const std::string& folder;  // empty for none
  Alphabet::Key key;
  int level;
  uint64_t history;  // the checksum of the levels below, which a file's parents point into
};

// Of the nodes from `begin` on.
uint64_t checksumOf(const Nodes& nodes, uint32_t begin, uint64_t history);

struct Level {
  Buffer<Node> nodes;
  uint64_t checksum = 0;
};

// Empty unless a whole, matching file is there.
Level load(const Place& place);
void save(const Place& place, const Nodes& nodes, uint32_t begin, uint64_t checksum);

}  // namespace d4max::chain::store
