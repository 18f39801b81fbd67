// What the scheduler may reorder. On a wire, phases and controls commute with each other, and so do targets. That cuts
// each wire into runs, and a job may start once the earlier runs of its wires are done.
#pragma once

#include "parities/fitting.hpp"
#include "rules/node.hpp"

namespace kernels {

constexpr int32_t kNoRun = -1;

struct Run {
  enum class Use { kZ, kX, kAlone };

  Use use;
  int32_t following = kNoRun;
  int32_t size = 0;
  int32_t ownEighths = 0;          // the phase on this wire alone, which goes wherever there is room
  int32_t tail = 0;                // an estimate of the depth from its start on
  int32_t firstJob = 0, jobs = 0;  // its part of JobGraph::jobsOfRuns
};

// An H, a CX, a fence, or the phases on the parities of two or three wires.
struct Job {
  Gate gate;
  size_t place;     // among the nodes
  size_t firstRun;  // where its part of JobGraph::runsOfJobs starts
  parities::PhaseBlock phases = {};
  int32_t waitsFor = 0;  // runs
  int32_t tail = 0;      // an estimate of the depth from its start on
};

struct JobGraph {
  // The phases must be whole.
  JobGraph(std::span<const Node> nodes, const Legend& legend);

  // In the order of its wires.
  std::span<const int32_t> runsOf(const Job& job) const {
    return std::span(runsOfJobs).subspan(job.firstRun, legend.wiresOf(job.gate).size());
  }
  // Those that have not started, in the nodes' order.
  std::span<int32_t> jobsOf(const Run& run) { return std::span(jobsOfRuns).subspan(run.firstJob, run.jobs); }
  int32_t tailAfter(const Run& run) const;

  const Legend& legend;
  std::vector<Job> jobs;  // in the nodes' order
  std::vector<Run> runs;
  std::vector<int32_t> firstRuns;  // by wire
  std::vector<int32_t> runsOfJobs, jobsOfRuns;

 private:
  void findRuns(std::span<const Node> nodes);
  void listJobsOfRuns();
  void joinPairsToTriples();
  void estimateTails();
  int durationOf(const Job& job) const;
};

}  // namespace kernels
