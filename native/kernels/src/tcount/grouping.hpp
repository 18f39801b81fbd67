// Shortens a list of rotations, group by group. Rotations that commute are a table of parities in some basis, whatever
// stands between them. A group is the front at some point of a random order: all that nothing left is blocking.
#pragma once

#include "support/random.hpp"
#include "support/stop.hpp"
#include "tcount/cubic_form.hpp"
#include "tcount/rotation_list.hpp"

namespace kernels::tcount {

// It ends when new groups gain nothing, when the work is spent or when the stop is due. Gives the work that is left.
double shortenRotations(RotationList& list, double noise, Random& random, double work, Stop& stop);

// The monomials of a large group that is a product of CCZ gates, up to a Clifford. Empty if none is found.
std::vector<Ccz> cubicFormOf(const RotationList& list);

// Gives that group the rotations of these terms, which must sum to its form, unless they are too many for one table.
void rewriteCubicForm(RotationList& list, std::span<const Ccz> terms);

}  // namespace kernels::tcount
