#include "general/block_search.hpp"

#include <algorithm>

#include "general/counter.hpp"

namespace d4max::general {
namespace {

constexpr uint64_t kStepsBetweenChecks = 10'000;
// A look-up in a message, or of a variable, takes about a third of the time of a visit to a clause.
constexpr uint64_t kLookUpsPerStep = 3;

Formula clausesOnMaximised(const Formula& formula) {
  Formula kept(formula.variables);
  for (size_t i = 0; i < formula.clauses.size(); i++) {
    const Clause clause = formula.clauses[i];
    if (std::ranges::all_of(clause, [&](int literal) { return formula.isMaximised(literal); }))
      kept.clauses.add(clause);
  }
  return kept;
}

}  // namespace

BlockSearch::BlockSearch(const Formula& formula, std::vector<Block> blocks, const Query& query,
                         std::optional<Value> outside, const Budget& budget)
    : query_(query),
      budget_(budget),
      outside_(outside),
      propagator_(clausesOnMaximised(formula)),
      isDone_(!propagator_.isConsistent()) {
  for (Block& block : blocks) {
    Stage& stage = stages_.emplace_back(Stage{std::move(block)});
    for (Slots slot : stage.block.slotsBefore) stage.slotsRead |= slot;
  }
  stages_[0].incoming.add(0, 1);
}

uint64_t BlockSearch::steps() const { return clauseVisits_ + lookUps_ / kLookUpsPerStep; }

bool BlockSearch::advance(double allowance) {
  const double end = double(steps()) + allowance;
  try {
    for (uint64_t nextCheck = 0; !isDone_ && double(steps()) < end;) {
      if (steps() >= nextCheck) {
        budget_.checkTime();
        nextCheck = steps() + kStepsBetweenChecks;
      }
      if (!descend(allowance) && !backtrack()) isDone_ = true;
    }
  } catch (const AllowanceSpent&) {
    clauseVisits_ += uint64_t(allowance);  // this block waits for a larger allowance
  }
  return isDone_;
}

// Decides one variable, or passes one block. False at a leaf or a dead end.
bool BlockSearch::descend(double allowance) {
  Stage& stage = stages_[stage_];
  lookUps_ += 1 + stage.block.maximised.size();
  for (int variable : stage.block.maximised) {
    if (propagator_.valueOf(variable)) continue;
    decisions_.push_back({variable, stage_, propagator_.trail().size()});
    return propagator_.assume(variable);
  }
  const Table& table = tableOf(stage, allowance);
  if (stage_ + 1 == stages_.size()) {
    finish(stage, table);
    return false;
  }
  Stage& next = stages_[stage_ + 1];
  pass(stage, table, next.incoming, allowance);
  stage_++;
  next.incoming.indexBy(next.slotsRead);
  return !next.incoming.empty();
}

// False if every assignment has been tried.
bool BlockSearch::backtrack() {
  while (!decisions_.empty()) {
    Decision& last = decisions_.back();
    if (last.literal < 0) {
      decisions_.pop_back();
      continue;
    }
    propagator_.undo(last.trailSize);
    stage_ = last.stage;
    last.literal = -last.literal;
    if (propagator_.assume(last.literal)) return true;
  }
  return false;
}

const BlockSearch::Table& BlockSearch::tableOf(Stage& stage, double allowance) {
  uint64_t key = 0;
  for (int variable : stage.block.maximised) key = key << 1 | uint64_t(propagator_.valueOf(variable) > 0);
  if (const auto known = stage.tables.find(key); known != stage.tables.end()) return known->second;
  if (tableBytes_ > memory::limit() / 8) {
    for (Stage& each : stages_) each.tables.clear();
    tableBytes_ = 0;
  }
  Table table = countTable(stage.block, allowance);
  tableBytes_ += 4 * sizeof(Table) + table.capacity() * sizeof(Row);
  return stage.tables[key] = std::move(table);
}

BlockSearch::Table BlockSearch::countTable(const Block& block, double allowance) {
  Formula formula = block.formula;
  for (int number = 1; number <= int(block.maximised.size()); number++) {
    const int literal = number * propagator_.valueOf(block.maximised[number - 1]);
    formula.clauses.add({&literal, 1});
  }
  Table table;
  Counter counter(formula, budget_, allowance);
  counter.tabulate(block.links, [&](uint64_t bits, Value count) {
    Row& row = table.emplace_back(Row{0, 0, count});
    for (size_t i = 0; i < block.links.size(); i++) {
      if (!(bits >> i & 1)) continue;
      row.before |= block.slotsBefore[i];
      row.after |= block.slotsAfter[i];
    }
    if (table.size() % kStepsBetweenChecks == 0) budget_.checkTime();
    if (double(table.size()) > allowance) throw AllowanceSpent();
  });
  // Setting up a counter takes about ten visits to each clause.
  clauseVisits_ += 10 * formula.clauses.size() + counter.stack.clausesVisited() + table.size() * block.links.size();
  return table;
}

void BlockSearch::pass(const Stage& stage, const Table& table, Message& outgoing, double allowance) {
  const double end = double(steps()) + allowance;
  outgoing.clear();
  lookUps_ += table.size();
  for (const Row& row : table) {
    stage.incoming.forMatches(row.before, [&](const Message::Entry& entry) {
      outgoing.add((entry.assignment & ~stage.slotsRead) | row.after, entry.count * row.count);
      if (++lookUps_ % kStepsBetweenChecks != 0) return;
      budget_.checkTime();
      if (double(steps()) > end) throw AllowanceSpent();
    });
  }
}

void BlockSearch::finish(const Stage& stage, const Table& table) {
  Value total = 0;
  bool hasModel = false;
  lookUps_ += table.size();
  for (const Row& row : table) {
    stage.incoming.forMatches(row.before, [&](const Message::Entry& entry) {
      total += entry.count * row.count;
      hasModel = true;
    });
  }
  if (!hasModel) return;
  const long double score = query_.score(total);
  if (outcome_ && score >= leastScore_ && score <= mostScore_) return;
  Witness witness{total, {}};
  for (int literal : propagator_.trail()) {
    if (literal > 0) witness.trueVariables.push_back(literal);
  }
  include(outcome_, witness, query_);
  leastScore_ = query_.score(outcome_->least.value);
  mostScore_ = query_.score(outcome_->most.value);
  isDone_ = reachesThreshold(outcome_, outside_, query_);
}

}  // namespace d4max::general
