#include "rules/folding.hpp"

#include <algorithm>
#include <numbers>

#include "circuit/phase_gates.hpp"
#include "rules/open_rotations.hpp"

namespace kernels {
namespace {

struct Rotation {
  double eighths = 0;
  // Where it will stand: at a node's place, as a phase with this sign on this parity.
  size_t place = 0;
  Gate host;
  int sign = 1;
};

// CCZ is its own inverse, so twice its seven phases are nothing, and may be added to cancel others.
struct Term {
  size_t rotation;
  int change;
};
using Identity = std::array<Term, 7>;

// The wires of a Toffoli gate's seven parities, by their places among its three.
constexpr std::array<std::array<int32_t, 3>, 7> kParities = {{{0, kNoWire, kNoWire},
                                                              {1, kNoWire, kNoWire},
                                                              {2, kNoWire, kNoWire},
                                                              {0, 1, kNoWire},
                                                              {0, 2, kNoWire},
                                                              {1, 2, kNoWire},
                                                              {0, 1, 2}}};

int costOf(double eighths, const Gate& host) {
  const int toForm = host.inlineWires().size() > 1 ? 4 : 2;
  return (wrapped(eighths, 4) != 0 ? toForm : 0) + int(gatesFor(int(wrapped(eighths, 8))).size());
}

class Folder {
 public:
  Folder(const Legend& legend, const IsFeasible& isFeasible)
      : legend_(legend), isFeasible_(isFeasible), open_(legend.wireCount) {}

  void add(const Node& node, size_t place) {
    const Gate& gate = node.gate;
    if (gate.label == kH) return open_.passH(gate.wires[0]);
    if (gate.label == kCx) return open_.passCx(gate.wires[0], gate.wires[1]);
    if (!node.isPhase()) return open_.passFence(legend_.wiresOf(gate));
    const auto [rotation, sign] = addHost(gate, place);
    rotations_[rotation].eighths += sign * node.eighths;
    lacking_ += node.eighths;
    if (gate.inlineWires().size() == 3 && wrapped(node.eighths, 2) == 1) addIdentity(gate, place);
  }

  void useIdentitiesThatHelp() {
    for (const Identity& identity : identities_) {
      int gain = 0;
      for (const Term& term : identity) {
        const Rotation& rotation = rotations_[term.rotation];
        gain += costOf(rotation.eighths, rotation.host) - costOf(rotation.eighths + term.change, rotation.host);
      }
      if (gain <= 0) continue;
      lacking_ += 2;
      for (const Term& term : identity) rotations_[term.rotation].eighths += term.change;
    }
  }

  Rewritten finish(std::span<const Node> nodes) {
    std::erase_if(rotations_, [](const Rotation& rotation) { return rotation.eighths == 0; });
    std::ranges::stable_sort(rotations_, {}, &Rotation::place);
    Nodes result;
    result.reserve(nodes.size());
    auto next = rotations_.begin();
    for (size_t place = 0; place < nodes.size(); place++) {
      if (!nodes[place].isPhase()) result.push_back(nodes[place]);
      for (; next != rotations_.end() && next->place == place; ++next) {
        double eighths = next->sign * next->eighths;
        lacking_ = wrapped(lacking_ - eighths, 16);
        if (std::abs(eighths - std::round(eighths)) < 1e-13) eighths = std::round(eighths);
        if (wrapped(eighths, 8) != 0) result.push_back({next->host, wrapped(eighths, 8)});
      }
    }
    return {std::move(result), wrapped(lacking_, 16) * std::numbers::pi / 8};
  }

 private:
  OpenRotations::Match addHost(const Gate& phase, size_t place) {
    const auto match = open_.passPhase(phase.inlineWires());
    if (match.rotation == rotations_.size()) rotations_.push_back({.place = place, .host = phase});
    Rotation& rotation = rotations_[match.rotation];
    if (phase.inlineWires().size() < rotation.host.inlineWires().size()) {
      rotation = {.eighths = rotation.eighths, .place = place, .host = phase, .sign = match.sign};
    }
    return match;
  }

  void addIdentity(const Gate& triple, size_t place) {
    std::array<Gate, kParities.size()> parts;
    for (size_t i = 0; i < parts.size(); i++) {
      parts[i] = Gate{kPhase, kParities[i]}.moved(triple.wires);
      if (parts[i].inlineWires().size() == 2 && !isFeasible_(parts[i].inlineWires())) return;
    }
    Identity& identity = identities_.emplace_back();
    for (size_t i = 0; i < parts.size(); i++) {
      const auto [rotation, sign] = addHost(parts[i], place);
      identity[i] = {rotation, sign * (parts[i].inlineWires().size() == 2 ? -2 : 2)};
    }
  }

  const Legend& legend_;
  const IsFeasible& isFeasible_;
  OpenRotations open_;
  std::vector<Rotation> rotations_;
  std::vector<Identity> identities_;
  double lacking_ = 0;  // in sixteenths of a turn: a phase k is e^(iπk/8) times its rotation
};

}  // namespace

Rewritten fold(std::span<const Node> nodes, const Legend& legend, const IsFeasible& isFeasible, Stop& stop) {
  Folder folder(legend, isFeasible);
  for (size_t place = 0; place < nodes.size(); place++) {
    stop.check();
    folder.add(nodes[place], place);
  }
  // One that helps can make an earlier one help.
  folder.useIdentitiesThatHelp();
  folder.useIdentitiesThatHelp();
  return folder.finish(nodes);
}

}  // namespace kernels
