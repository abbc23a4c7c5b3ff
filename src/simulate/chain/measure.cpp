#include "simulate/chain/measure.hpp"

#include <tbb/parallel_for.h>

#include <algorithm>
#include <mutex>
#include <numeric>
#include <utility>

namespace driftcert::chain {
namespace {

constexpr std::size_t histogram_groups = 32;
constexpr std::int64_t steps_between_reports = 1 << 18;

/// The sums over one replication's samples.
class Tally {
 public:
  explicit Tally(std::size_t servers) : queues_(servers), busy_(servers) {}

  void add(const State& queues, std::size_t half) {
    std::int64_t jobs = 0;
    for (std::size_t i = 0; i < queues.size(); ++i) {
      jobs += queues[i];
      queues_[i] += static_cast<double>(queues[i]);
      busy_[i] += std::int64_t{queues[i] > 0};
    }
    totals_.add(static_cast<std::uint64_t>(jobs));
    jobs_in_half_[half] += static_cast<double>(jobs);
    ++samples_in_half_[half];
  }

  [[nodiscard]] Averages averages(const Replication& end) const {
    // Every job that arrived has either departed or is still there.
    Averages result;
    result.events = 2 * end.arrivals - std::reduce(end.queues.begin(), end.queues.end());
    const double samples = samples_in_half_[0] + samples_in_half_[1];
    for (std::size_t i = 0; i < queues_.size(); ++i) {
      result.queues.push_back(queues_[i] / samples);
      result.busy.push_back(static_cast<double>(busy_[i]) / samples);
    }
    if (samples > 1) {
      result.trend =
          jobs_in_half_[1] / samples_in_half_[1] - jobs_in_half_[0] / samples_in_half_[0];
    }
    return result;
  }

  [[nodiscard]] const Histogram& totals() const { return totals_; }

 private:
  std::vector<double> queues_;
  std::vector<std::int64_t> busy_;
  Histogram totals_;
  std::array<double, 2> jobs_in_half_{};
  std::array<double, 2> samples_in_half_{};
};

std::vector<Tally> run_batch(Batch& batch, const Schedule& schedule,
                             const std::function<void(std::int64_t)>& report) {
  const std::vector<Replication>& replications = batch.replications();
  std::int64_t unreported = 0;
  const auto advance = [&](std::int64_t steps) {
    batch.advance(steps);
    unreported += steps * std::ssize(replications);
    if (unreported >= steps_between_reports) report(std::exchange(unreported, 0));
  };

  for (std::int64_t left = schedule.warmup; left > 0; left -= steps_between_reports) {
    advance(std::min(left, steps_between_reports));
  }
  std::vector<Tally> tallies(replications.size(), Tally(replications.front().queues.size()));
  for (std::int64_t sample = 0; sample < schedule.samples; ++sample) {
    advance(schedule.stride);
    const std::size_t half = 2 * sample < schedule.samples ? 0 : 1;
    for (std::size_t r = 0; r < tallies.size(); ++r) tallies[r].add(replications[r].queues, half);
  }
  report(unreported);
  return tallies;
}

}  // namespace

Schedule::Schedule(std::int64_t steps, double warmup_share, std::size_t servers) {
  const auto skipped = static_cast<std::int64_t>(static_cast<double>(steps) * warmup_share);
  const std::int64_t measured = std::max<std::int64_t>(steps - skipped, 1);
  // A look costs O(N), and queues take some steps per server to forget their lengths. A short run
  // is looked at more often, though still at a bounded cost per step.
  const auto count = static_cast<std::int64_t>(servers);
  stride = std::clamp(measured / 1024, count / 2 + 1, std::max<std::int64_t>(64, 8 * count));
  stride = std::min(stride, measured);
  samples = measured / stride;
  warmup = steps - samples * stride;
}

Measurements measure(const Engine& engine, std::size_t servers, const Schedule& schedule,
                     std::span<const Streams> streams,
                     const std::function<void(std::int64_t)>& report) {
  Measurements result{std::vector<Averages>(streams.size()),
                      std::vector<Histogram>(std::min(streams.size(), histogram_groups))};
  std::mutex groups_mutex;
  const std::size_t batch_size = engine.batch_size(streams.size());
  const auto run = [&](std::size_t first) {
    std::vector<Replication> replications;
    for (std::size_t r = first; r < std::min(first + batch_size, streams.size()); ++r) {
      replications.push_back({State(servers), streams[r]});
    }
    Batch batch(engine, std::move(replications));
    const std::vector<Tally> tallies = run_batch(batch, schedule, report);
    const std::scoped_lock lock(groups_mutex);
    for (std::size_t r = 0; r < tallies.size(); ++r) {
      result.replications[first + r] = tallies[r].averages(batch.replications()[r]);
      result.groups[(first + r) % result.groups.size()].add(tallies[r].totals());
    }
  };
  tbb::parallel_for(std::size_t{0}, streams.size(), batch_size, run, tbb::simple_partitioner());
  return result;
}

}  // namespace driftcert::chain
