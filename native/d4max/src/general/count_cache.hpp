#pragma once

#include <optional>

#include "general/components.hpp"

namespace d4max::general {

// Empty if there is no model, which a count of zero does not tell: weights cancel.
using Count = std::optional<Value>;

// A newer entry evicts an older one from its slot, so the cache keeps to its share of the memory limit.
class CountCache {
 public:
  const Count* find(const Key& key) const {
    const Entry& entry = entries_[key.first & (entries_.size() - 1)];
    return entry.key == key ? &entry.count : nullptr;
  }

  void store(const Key& key, const Count& count) {
    const size_t grownBytes = 2 * entries_.size() * sizeof(Entry);
    if (++stored_ > entries_.size() / 2 && memory::used() + 2 * grownBytes < memory::limit()) {
      Buffer<Entry> grown(2 * entries_.size());
      for (const Entry& entry : entries_) {
        if (entry.key != Key()) grown[entry.key.first & (grown.size() - 1)] = entry;
      }
      entries_.swap(grown);
    }
    entries_[key.first & (entries_.size() - 1)] = {key, count};
  }

 private:
  struct Entry {
    Key key;
    Count count;
  };
  Buffer<Entry> entries_ = Buffer<Entry>(64);
  size_t stored_ = 0;
};

}  // namespace d4max::general
