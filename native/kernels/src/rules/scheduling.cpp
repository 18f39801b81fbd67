#include "rules/scheduling.hpp"

#include <queue>

#include "circuit/phase_gates.hpp"
#include "circuit/timing.hpp"
#include "rules/jobs.hpp"

namespace kernels {
namespace {

class Scheduler {
 public:
  Scheduler(JobGraph& graph, const Coupling& coupling, std::optional<double> urgency, parities::Fitter& fitter)
      : graph_(graph), coupling_(coupling), urgency_(urgency), fitter_(fitter), times_(graph.legend.wireCount) {}

  std::optional<Gates> run(Stop& stop) {
    gates_.reserve(2 * graph_.jobs.size());  // a job may take several gates
    for (const Job& job : graph_.jobs) {
      if (wiresOf(job).empty()) emit(job.gate);
    }
    for (size_t wire = 0; wire < times_.size(); wire++) open(int32_t(wire), graph_.firstRuns[wire]);
    while (!ready_.empty()) {
      stop.check();
      const Ready next = ready_.top();
      ready_.pop();
      if (const double rank = rankOf(graph_.jobs[next.job]); rank > next.rank) {
        ready_.push({rank, next.job});
      } else if (!start(next.job)) {
        return {};
      }
    }
    return std::move(gates_);
  }

 private:
  struct Ready {
    double rank;
    int32_t job;
    auto operator<=>(const Ready&) const = default;
  };

  std::span<const int32_t> wiresOf(const Job& job) const { return graph_.legend.wiresOf(job.gate); }
  double rankOf(const Job& job) const { return urgency_ ? latest(times_, wiresOf(job)) - *urgency_ * job.tail : 0; }

  void emit(const Gate& gate) {
    gates_.push_back(gate);
    occupy(times_, graph_.legend.wiresOf(gate), graph_.legend.duration(gate.label));
  }

  void emitOwnPhase(int32_t wire, Run& run) {
    for (Label label : gatesFor(run.ownEighths)) emit(gateOn(label, wire));
    run.ownEighths = 0;
  }

  void open(int32_t wire, int32_t run) {
    for (; run != kNoRun && graph_.runs[run].jobs == 0; run = graph_.runs[run].following) {
      emitOwnPhase(wire, graph_.runs[run]);
    }
    if (run == kNoRun) return;
    for (int32_t number : graph_.jobsOf(graph_.runs[run])) {
      Job& job = graph_.jobs[number];
      if (--job.waitsFor == 0) ready_.push({rankOf(job), number});
    }
  }

  bool start(int32_t number) {
    const Job& job = graph_.jobs[number];
    const auto wires = wiresOf(job), runs = graph_.runsOf(job);
    const int32_t begin = latest(times_, wires);
    for (size_t i = 0; i < wires.size(); i++) {
      Run& run = graph_.runs[runs[i]];
      (void)std::ranges::remove(graph_.jobsOf(run), number);  // the count below drops the last place
      run.jobs--;
      if (job.gate.label != kPhase && times_[wires[i]] < begin) emitOwnPhase(wires[i], run);
    }
    if (job.gate.label != kPhase) {
      emit(job.gate);
    } else if (!emitPhases(job)) {
      return false;
    }
    for (size_t i = 0; i < wires.size(); i++) {
      if (graph_.runs[runs[i]].jobs == 0) open(wires[i], runs[i]);
    }
    return true;
  }

  bool emitPhases(const Job& job) {
    const auto wires = wiresOf(job), runs = graph_.runsOf(job);
    parities::PhaseBlock block = job.phases;
    parities::WireTimes arrivals, tails;
    for (size_t i = 0; i < wires.size(); i++) {
      Run& run = graph_.runs[runs[i]];
      block.eighths[size_t(1) << i] = uint8_t(run.ownEighths & 7);
      run.ownEighths = 0;
      int32_t tail = graph_.tailAfter(run);
      for (int32_t other : graph_.jobsOf(run)) tail = std::max(tail, graph_.jobs[other].tail);
      arrivals.push_back(times_[wires[i]]);
      tails.push_back(tail);
    }
    const Gates* fitted = fitter_.fit(block, arrivals, tails, coupling_.among(wires));
    if (!fitted) return false;
    for (const Gate& gate : *fitted) emit(gate.moved(wires));
    return true;
  }

  JobGraph& graph_;
  const Coupling& coupling_;
  const std::optional<double> urgency_;
  parities::Fitter& fitter_;
  Times times_;
  Gates gates_;
  std::priority_queue<Ready, std::vector<Ready>, std::greater<>> ready_;
};

}  // namespace

std::optional<Gates> schedule(std::span<const Node> nodes, const Legend& legend, const Coupling& coupling,
                              std::optional<double> urgency, parities::Fitter& fitter, Stop& stop) {
  JobGraph graph(nodes, legend);
  return Scheduler(graph, coupling, urgency, fitter).run(stop);
}

}  // namespace kernels
