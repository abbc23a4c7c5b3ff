#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <vector>

#include "simulate/chain/engine.hpp"
#include "simulate/chain/histogram.hpp"

namespace driftcert::chain {

/// A replication is `warmup` steps and then `samples` strides, each ending in a look at the queues.
/// The uniformised chain has the stationary law of the process, so these looks average as time
/// does.
struct Schedule {
  Schedule(std::int64_t steps, double warmup_share, std::size_t servers);

  std::int64_t warmup;
  std::int64_t stride;
  std::int64_t samples;
};

/// The averages of one replication.
struct Averages {
  std::uint64_t events = 0;
  std::vector<double> queues;
  std::vector<double> busy;
  /// The mean of |Q| in the second half of the samples, less that in the first.
  double trend = 0;
};

struct Measurements {
  std::vector<Averages> replications;
  /// The samples of |Q|. Replications are dealt into a few groups, which keeps memory small.
  std::vector<Histogram> groups;
};

/// Runs a replication from empty queues on each of the streams. `report` is told of the steps made,
/// from any thread.
Measurements measure(const Engine& engine, std::size_t servers, const Schedule& schedule,
                     std::span<const Streams> streams,
                     const std::function<void(std::int64_t)>& report);

}  // namespace driftcert::chain
