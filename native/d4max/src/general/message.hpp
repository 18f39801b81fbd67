#pragma once

#include <utility>

#include "general/blocks.hpp"
#include "support/memory.hpp"

namespace d4max::general {

// A count for each assignment of some slots that has a model, even if the count cancels to zero. It is a chained hash
// table. Once filled, it is indexed by the slots that the next block reads, so one chain has all that a row meets.
class Message {
 public:
  struct Entry {
    Value count;
    Slots assignment;
    uint32_t next;
  };

  bool empty() const { return entries_.empty(); }

  void clear() {
    for (const Entry& entry : entries_) heads_[bucketOf(entry.assignment & keySlots_)] = kNone;
    entries_.clear();
    keySlots_ = kAllSlots;
  }

  // Only between clear() and indexBy().
  void add(Slots assignment, Value count) {
    uint32_t& head = heads_[bucketOf(assignment)];
    for (uint32_t at = head; at != kNone; at = entries_[at].next) {
      if (entries_[at].assignment != assignment) continue;
      entries_[at].count += count;
      return;
    }
    entries_.push_back({count, assignment, head});
    head = uint32_t(entries_.size() - 1);
    if (4 * entries_.size() > heads_.size()) {
      heads_.assign(2 * heads_.size(), kNone);
      shift_--;
      link();
    }
  }

  void indexBy(Slots slots) {
    for (const Entry& entry : entries_) heads_[bucketOf(entry.assignment & keySlots_)] = kNone;
    keySlots_ = slots;
    link();
  }

  // Visits the entries that have these values in the indexed slots.
  template <class Visit>
  void forMatches(Slots values, Visit visit) const {
    for (uint32_t at = heads_[bucketOf(values)]; at != kNone; at = entries_[at].next) {
      if ((entries_[at].assignment & keySlots_) == values) visit(entries_[at]);
    }
  }

 private:
  static constexpr uint32_t kNone = ~0u;
  static constexpr Slots kAllSlots = ~Slots(0);
  static constexpr int kFirstBits = 8;

  // Fibonacci hashing.
  size_t bucketOf(Slots key) const { return uint32_t(key * 0x9E3779B9u) >> shift_; }

  void link() {
    for (uint32_t at = 0; at < entries_.size(); at++) {
      entries_[at].next = std::exchange(heads_[bucketOf(entries_[at].assignment & keySlots_)], at);
    }
  }

  Buffer<Entry> entries_;
  Buffer<uint32_t> heads_ = Buffer<uint32_t>(size_t(1) << kFirstBits, kNone);
  int shift_ = 32 - kFirstBits;
  Slots keySlots_ = kAllSlots;
};

}  // namespace d4max::general
