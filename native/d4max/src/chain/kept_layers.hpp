// Many formulas share a first part, their layers, and differ in the rest. The layers' shape depends on the rest only
// through its contacts: the variables of the first part that it mentions. So while the rest has no selectors and the
// same contacts, the layers are read once, and only the rest is counted anew. Its unit clauses on selectors are
// set aside, and make no contact.
#pragma once

#include "chain/shape.hpp"

namespace d4max::chain {

// Every call must be given the same first part.
class KeptLayers {
 public:
  // Null unless `first` is a row of layers and `rest` its whole fixed part. The shape lasts until the next call.
  const Shape* closeWith(const Formula& first, const Formula& rest, const Budget& budget);
  // Frees the counts of the last rest, which may be many.
  void dropRest();

 private:
  std::optional<std::vector<int>> contacts_;
  std::optional<Shape> shape_;
};

}  // namespace d4max::chain
