#include "rules/jobs.hpp"

#include <algorithm>

namespace kernels {
namespace {

constexpr int32_t kLongestRun = 96;  // each choice looks at a run's jobs, so this keeps the time linear

Run::Use useOf(Label label, size_t side) {
  if (label == kCx) return side == 0 ? Run::Use::kZ : Run::Use::kX;
  return label == kPhase ? Run::Use::kZ : Run::Use::kAlone;
}

bool isPhaseOn(const Job& job, size_t width) {
  return job.gate.label == kPhase && job.gate.inlineWires().size() == width;
}

// The parity of a pair's runs among a triple's, or 0 if they do not share both.
size_t parityAmong(std::span<const int32_t> pair, std::span<const int32_t> triple) {
  size_t parity = 0;
  for (int32_t run : pair) {
    const auto found = std::ranges::find(triple, run);
    if (found == triple.end()) return 0;
    parity |= size_t(1) << (found - triple.begin());
  }
  return parity;
}

}  // namespace

JobGraph::JobGraph(std::span<const Node> nodes, const Legend& legend)
    : legend(legend), firstRuns(legend.wireCount, kNoRun) {
  findRuns(nodes);
  listJobsOfRuns();
  joinPairsToTriples();
  listJobsOfRuns();
  estimateTails();
}

void JobGraph::findRuns(std::span<const Node> nodes) {
  std::vector<int32_t> current = firstRuns;
  jobs.reserve(nodes.size());
  runs.reserve(2 * nodes.size());
  runsOfJobs.reserve(2 * nodes.size());
  for (size_t place = 0; place < nodes.size(); place++) {
    const Node& node = nodes[place];
    const auto wires = legend.wiresOf(node.gate);
    for (size_t side = 0; side < wires.size(); side++) {
      const Run::Use use = useOf(node.gate.label, side);
      int32_t& run = current[wires[side]];
      if (run == kNoRun || runs[run].use != use || use == Run::Use::kAlone || runs[run].size > kLongestRun) {
        int32_t& link = run == kNoRun ? firstRuns[wires[side]] : runs[run].following;
        link = run = int32_t(runs.size());
        runs.push_back({use});
      }
      runs[run].size++;
    }
    if (node.isPhase() && wires.size() == 1) {
      runs[current[wires[0]]].ownEighths += int32_t(node.eighths);
      continue;
    }
    jobs.push_back(
        {.gate = node.gate, .place = place, .firstRun = runsOfJobs.size(), .waitsFor = int32_t(wires.size())});
    if (node.isPhase()) jobs.back().phases.eighths[(size_t(1) << wires.size()) - 1] = uint8_t(int(node.eighths) & 7);
    for (int32_t wire : wires) runsOfJobs.push_back(current[wire]);
  }
}

void JobGraph::listJobsOfRuns() {
  int32_t total = 0;
  for (Run& run : runs) {
    run.firstJob = total;
    run.jobs = 0;
    total += run.size;
  }
  jobsOfRuns.resize(total);
  for (size_t number = 0; number < jobs.size(); number++) {
    for (int32_t run : runsOf(jobs[number])) jobsOfRuns[runs[run].firstJob + runs[run].jobs++] = int32_t(number);
  }
}

// A phase on two wires joins the nearest on three that shares its runs.
void JobGraph::joinPairsToTriples() {
  for (Job& pair : jobs) {
    if (!isPhaseOn(pair, 2)) continue;
    auto distanceTo = [&](const Job& other) { return std::abs(int64_t(other.place) - int64_t(pair.place)); };
    Job* host = nullptr;
    for (int32_t number : jobsOf(runs[runsOf(pair)[0]])) {
      Job& other = jobs[number];
      if (!isPhaseOn(other, 3) || !parityAmong(runsOf(pair), runsOf(other))) continue;
      if (!host || distanceTo(other) < distanceTo(*host)) host = &other;
    }
    if (!host) continue;
    uint8_t& eighths = host->phases.eighths[parityAmong(runsOf(pair), runsOf(*host))];
    eighths = uint8_t((eighths + pair.phases.eighths[3]) % 8);
    pair.phases.eighths[3] = 0;
  }
  std::erase_if(jobs, [](const Job& job) { return isPhaseOn(job, 2) && job.phases.eighths[3] == 0; });
}

int JobGraph::durationOf(const Job& job) const {
  if (isPhaseOn(job, 2)) return 3;
  if (isPhaseOn(job, 3)) return 6;
  return legend.duration(job.gate.label);
}

int32_t JobGraph::tailAfter(const Run& run) const {
  int32_t following = run.following;
  while (following != kNoRun && runs[following].jobs == 0) following = runs[following].following;
  return following == kNoRun ? 0 : runs[following].tail;
}

void JobGraph::estimateTails() {
  std::vector<int32_t> byTail;
  for (size_t number = jobs.size(); number-- > 0;) {
    Job& job = jobs[number];
    for (int32_t run : runsOf(job)) job.tail = std::max(job.tail, tailAfter(runs[run]));
    job.tail += durationOf(job);
    for (int32_t each : runsOf(job)) {
      Run& run = runs[each];
      if (jobsOf(run)[0] != int32_t(number)) continue;
      // The jobs of a run share its wire, and each holds it for about half of its time.
      byTail.assign(jobsOf(run).begin(), jobsOf(run).end());
      std::ranges::sort(byTail, {}, [&](int32_t other) { return std::pair(jobs[other].tail, other); });
      for (int32_t other : byTail) run.tail = std::max(jobs[other].tail, run.tail + (durationOf(jobs[other]) + 1) / 2);
    }
  }
}

}  // namespace kernels
