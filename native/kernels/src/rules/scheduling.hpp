// Orders the nodes that commute, and turns them into gates that fit the time at which each wire is free.
#pragma once

#include "parities/fitting.hpp"
#include "rules/node.hpp"
#include "support/stop.hpp"

namespace kernels {

// Next is the job that can start first, less `urgency` times the depth that follows it. With no urgency, the order is
// kept. Empty if the coupling cannot form some group of parities in the layers that the tables allow.
std::optional<Gates> schedule(std::span<const Node> nodes, const Legend& legend, const Coupling& coupling,
                              std::optional<double> urgency, parities::Fitter& fitter, Stop& stop);

}  // namespace kernels
