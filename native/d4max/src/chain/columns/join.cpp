#include "chain/columns/join.hpp"

#include "chain/columns/projections.hpp"
#include "chain/columns/scan.hpp"
#include "support/parallel.hpp"

namespace d4max::chain::columns {
namespace {

class Join {
 public:
  Join(const Goal& goal, Halves forwards, Halves backwards, int depth, Incumbent& incumbent, WorkMeter& meter)
      : goal_(goal),
        depth_(depth),
        incumbent_(incumbent),
        meter_(meter),
        asksForwards_(forwards.side.renamings.size() > 1 || forwards.nodes.size() >= backwards.nodes.size()),
        asking_(asksForwards_ ? forwards : backwards),
        indexed_(asksForwards_ ? backwards : forwards),
        projector_(goal) {}

  double run() {
    // The weights are times, against that of one product.
    const double entries = double(goal_.start.size()), indexed = double(indexed_.nodes.size());
    const double questions = double(asking_.nodes.size() * asking_.side.renamings.size());
    const double perImage = 1 + entries / 16, perProjection = 1 + entries / 4;
    meter_.charge((questions + indexed) * perImage + indexed * (perProjection + 4));
    plantTree();
    Scratch scratch;
    const double byTree = estimateSum(asking_.nodes.size(), [&](size_t i) {
      asking_.side.multiplyOut(asking_.nodes[i], scratch.image, scratch.spare);
      const size_t compared = findNear(scratch.image, scratch.near);
      return (double(compared) / 12 + double(scratch.near.size()) * perImage) * double(asking_.side.renamings.size());
    });
    const double perPair = (entries + 2) / 256, byScan = questions * (indexed + 16) * perPair;
    const double work = std::min(byScan, byTree + questions * perProjection);
    meter_.charge(work);
    if (work == byScan) prepareScan();
    forChunks(0, asking_.nodes.size(), chunkFor(asking_.nodes.size(), work + questions), meter_.budget, [&] {
      return [&, own = Scratch()](size_t from, size_t to) mutable {
        for (size_t i = from; i < to; i++) ask(asking_.nodes[i], own);
      };
    });
    return work == byScan ? questions * indexed * perPair : 0;
  }

 private:
  struct Scratch {
    Image original, image, partner, spare;
    std::vector<uint32_t> near;
  };

  template <class Take>
  void forIndexedImages(Take take) const {
    Image image, spare;
    for (uint32_t i = 0; i < indexed_.nodes.size(); i++) {
      if (i % 256 == 0) meter_.budget.checkTime();
      indexed_.side.multiplyOut(indexed_.nodes[i], image, spare);
      take(i, image);
    }
  }

  void plantTree() {
    Buffer<KdTree::Point> points(indexed_.nodes.size());
    forIndexedImages([&](uint32_t i, const Image& image) { points[i] = {projector_(image), i}; });
    tree_.emplace(std::move(points), projector_.blockSize, meter_.budget);
  }

  void prepareScan() {
    tree_.reset();
    scan_.emplace(goal_, indexed_.nodes.size());
    forIndexedImages([&](uint32_t i, const Image& image) { scan_->set(i, image); });
  }

  // Gives the number of projections that it compared.
  size_t findNear(const Image& image, std::vector<uint32_t>& near) const {
    near.clear();
    const double infidelity = incumbent_.infidelityOfInterest();
    if (tree_) return tree_->findNear(projector_(image), goal_.distanceAt(infidelity), near);
    scan_->findNear(image, infidelity, near);
    return 0;
  }

  void ask(const Node& node, Scratch& scratch) const {
    if (node.cost > incumbent_.costOfInterest()) return;
    asking_.side.multiplyOut(node, scratch.original, scratch.spare);
    const Renamings& renamings = asking_.side.renamings;
    for (size_t renaming = 0; renaming < renamings.size(); renaming++) {
      renamings[renaming].apply(scratch.original, scratch.image);
      findNear(scratch.image, scratch.near);
      if (!scratch.near.empty()) meter_.budget.checkTime();
      for (uint32_t number : scratch.near) {
        const Node& partner = indexed_.nodes[number];
        if (node.cost + partner.cost > incumbent_.costOfInterest()) continue;
        indexed_.side.multiplyOut(partner, scratch.partner, scratch.spare);
        const Incumbent::Place place{asksForwards_ ? node : partner, asksForwards_ ? partner : node, renaming};
        incumbent_.consider(goal_.infidelity(scratch.partner, scratch.image), depth_, place,
                            [&] { return sequenceAt(place); });
      }
    }
  }

  Sequence sequenceAt(const Incumbent::Place& place) const {
    const Images& forwards = asksForwards_ ? asking_.side : indexed_.side;
    const Images& backwards = asksForwards_ ? indexed_.side : asking_.side;
    Sequence sequence = forwards.sequenceOf(place.forwards);
    for (uint32_t& factor : sequence) factor = forwards.renamings[place.renaming].factorMap[factor];
    const Sequence undone = backwards.sequenceOf(place.backwards);
    sequence.insert(sequence.end(), undone.rbegin(), undone.rend());
    return sequence;
  }

  const Goal& goal_;
  const int depth_;
  Incumbent& incumbent_;
  WorkMeter& meter_;
  const bool asksForwards_;
  const Halves asking_, indexed_;
  const Projector projector_;
  std::optional<KdTree> tree_;
  std::optional<Scan> scan_;
};

}  // namespace

double join(const Goal& goal, Halves forwards, Halves backwards, int depth, Incumbent& incumbent, WorkMeter& meter) {
  if (forwards.nodes.empty() || backwards.nodes.empty()) return 0;
  return Join(goal, forwards, backwards, depth, incumbent, meter).run();
}

}  // namespace d4max::chain::columns
