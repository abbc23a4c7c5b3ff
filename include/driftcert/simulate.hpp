#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "driftcert/policy.hpp"
#include "driftcert/progress.hpp"
#include "driftcert/system.hpp"

namespace driftcert {

struct SimulationOptions {
  /// One block of replications is run from each seed.
  std::vector<std::uint64_t> seeds{1};
  /// Independent replications in each block, at least 2. Multiples of 32 are the fastest.
  std::int64_t replications = 128;
  /// The length of a replication, warm-up included. The default suits any time unit.
  std::optional<double> time;
  /// The share of each replication that is left out of the statistics.
  double warmup = 0.2;
  Progress progress;
};

/// An estimate and the ends of its 95 % confidence interval.
struct Estimate {
  double value = 0;
  double low = 0;
  double high = 0;
  bool operator==(const Estimate&) const = default;
};

/// The least number of jobs that |Q| does not exceed for a share `level` of the time.
struct Quantile {
  double level = 0;
  Estimate jobs;
  bool operator==(const Quantile&) const = default;
};

struct PolicyResult {
  std::string policy;
  /// Real arrivals and departures over all replications, warm-up included.
  std::uint64_t events = 0;
  Estimate mean_queue;
  Estimate gini;
  Estimate sojourn;
  std::vector<Estimate> server_means;
  std::vector<Estimate> utilisation;
  std::vector<Quantile> quantiles;
  /// Why the estimates should not be trusted: the policy is unstable, or the run too short.
  std::vector<std::string> warnings;
  bool operator==(const PolicyResult&) const = default;
};

/// The figures of `policy` minus those of `baseline`, paired by common random numbers.
struct Difference {
  std::string policy;
  std::string baseline;
  Estimate mean_queue;
  Estimate gini;
  Estimate sojourn;
  bool operator==(const Difference&) const = default;
};

/// What a set of replications shows.
struct Findings {
  /// In the order of the policies.
  std::vector<PolicyResult> results;
  /// Each policy against each earlier one: 1 - 0, 2 - 0, ..., then 2 - 1, and so on.
  std::vector<Difference> differences;
  bool operator==(const Findings&) const = default;
};

/// The findings of all replications together, and of each seed's block alone.
struct Simulation : Findings {
  double time = 0;
  std::vector<Findings> blocks;
  bool operator==(const Simulation&) const = default;
};

/// Simulates each policy from empty queues, on the same arrivals and service opportunities.
/// The result does not depend on the thread count or the processor. Throws InputError.
Simulation simulate(const System& system, const std::vector<Policy>& policies,
                    const SimulationOptions& options = {});

/// Independent paths of the uniformised chain, whose steps are 1/(lambda + capacity) long on
/// average. Entry [k][j] is the state of the path from starts[k] after (j + 1) * stride steps.
std::vector<std::vector<State>> sample_paths(const System& system, const Policy& policy,
                                             const std::vector<State>& starts, std::uint64_t seed,
                                             std::int64_t stride, int samples);

}  // namespace driftcert
