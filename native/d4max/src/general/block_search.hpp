// Branches on the maximised variables block by block, and sums out what lies behind as it goes. The blocks so far
// leave a message: a count for each assignment of their links to the rest. So assignments that start alike share their
// sums, a block's table is counted once for each of its own assignments, and a leaf costs one sparse inner product.
#pragma once

#include <unordered_map>

#include "general/blocks.hpp"
#include "general/extremes.hpp"
#include "general/message.hpp"
#include "general/propagator.hpp"

namespace d4max::general {

class BlockSearch {
 public:
  BlockSearch(const Formula& formula, std::vector<Block> blocks, const Query& query, std::optional<Value> outside,
              const Budget& budget);

  // Goes on for about this many steps, each worth a visit to a clause. True once outcome() is final.
  bool advance(double allowance);
  const Outcome& outcome() const { return outcome_; }
  uint64_t steps() const;

 private:
  // An assignment of a block's links that has a model.
  struct Row {
    Slots before, after;
    Value count;
  };
  using Table = Buffer<Row>;

  struct Stage {
    Block block;
    Slots slotsRead = 0;
    Message incoming = {};
    std::unordered_map<uint64_t, Table> tables = {};  // by the assignment of the block's maximised variables
  };

  struct Decision {
    int literal;  // positive until the other value is tried
    size_t stage, trailSize;
  };

  bool descend(double allowance);
  bool backtrack();
  const Table& tableOf(Stage& stage, double allowance);
  Table countTable(const Block& block, double allowance);
  void pass(const Stage& stage, const Table& table, Message& outgoing, double allowance);
  void finish(const Stage& stage, const Table& table);

  const Query& query_;
  const Budget& budget_;
  std::optional<Value> outside_;
  Propagator propagator_;  // of the clauses on maximised variables alone
  std::vector<Stage> stages_;
  std::vector<Decision> decisions_;
  size_t stage_ = 0, tableBytes_ = 0;
  uint64_t clauseVisits_ = 0, lookUps_ = 0;
  Outcome outcome_;
  long double leastScore_ = 0, mostScore_ = 0;
  bool isDone_;
};

}  // namespace d4max::general
