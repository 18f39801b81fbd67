// Clauses that share no unassigned variable are counted apart, and their counts multiplied (Bayardo and Pehoushek).
// A component is known by a 128-bit hash of what is left of its clauses, so equal remainders of different clauses meet.
#pragma once

#include "general/propagator.hpp"
#include "support/memory.hpp"

namespace d4max::general {

struct Key {
  uint64_t first = 0, second = 0;
  bool operator==(const Key&) const = default;
};

// Ranges in the stacks of a ComponentStack.
struct Component {
  size_t variablesBegin = 0, variablesEnd = 0, clausesBegin = 0, clausesEnd = 0;
  Key key;
  int branchVariable = 0;  // of the outermost role that is present
};

// A component as a formula of its own.
struct Extract {
  Formula formula;
  std::vector<int> originals;  // by variable
};

class ComponentStack {
 public:
  struct Mark {
    size_t components, variables, clauses, freeVariables;
  };

  ComponentStack(const Formula& formula, const Propagator& propagator);

  Component whole() const { return whole_; }
  // Pushes what is left of a component: its parts, and its unassigned variables that no open clause mentions.
  void split(const Component& parent);
  // Pushes the open clauses and unassigned variables of a component as one.
  Component narrow(const Component& parent);
  Extract extract(const Component& component) const;
  Mark mark() const { return {parts.size(), variables_.size(), clauses_.size(), freeVariables.size()}; }
  void popTo(const Mark& mark);
  uint64_t clausesVisited() const { return clausesVisited_; }

  Buffer<Component> parts;
  Buffer<int> freeVariables;

 private:
  int root(int variable);

  const Formula& formula_;
  const Propagator& propagator_;
  Component whole_;
  Buffer<int> variables_;
  Buffer<uint32_t> clauses_;
  uint64_t clausesVisited_ = 0;

  struct OpenClause {
    uint32_t index;
    int variable;
    uint64_t hash;
  };
  std::vector<OpenClause> open_;
  std::vector<uint64_t> literalHashes_;
  std::vector<int> link_, partOf_, occurrences_, unassigned_;
};

}  // namespace d4max::general
