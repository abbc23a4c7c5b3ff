#include "simulate/chain/statistics.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>

#include "simulate/chain/student.hpp"

namespace driftcert::chain {
namespace {

constexpr double interval_miss = 0.05;
constexpr double false_alarm = 1e-4;
constexpr double unbounded = HUGE_VAL;

double sum_of(const std::vector<double>& values) {
  return std::accumulate(values.begin(), values.end(), 0.0);
}

/// An estimate, and one independent term per replication whose spread gives its standard error.
struct Statistic {
  double value = 0;
  std::vector<double> terms;

  [[nodiscard]] double standard_error() const {
    const auto count = static_cast<double>(terms.size());
    const double mean = sum_of(terms) / count;
    double squares = 0;
    for (const double term : terms) squares += (term - mean) * (term - mean);
    return std::sqrt(squares / (count - 1) / count);
  }

  [[nodiscard]] Estimate estimate(double errors, double least = -unbounded,
                                  double most = unbounded) const {
    const double margin = errors * standard_error();
    return {value, std::max(value - margin, least), std::min(value + margin, most)};
  }

  /// Pairing the terms cancels the noise that common random numbers put into both.
  Statistic operator-(const Statistic& other) const {
    Statistic difference{value - other.value, terms};
    for (std::size_t r = 0; r < terms.size(); ++r) difference.terms[r] -= other.terms[r];
    return difference;
  }
};

template <typename Figure>
Statistic mean_of(const Measurements& measurements, Figure figure) {
  Statistic mean;
  for (const Averages& averages : measurements.replications) mean.terms.push_back(figure(averages));
  mean.value = sum_of(mean.terms) / static_cast<double>(mean.terms.size());
  return mean;
}

/// Servers that the policy cannot tell apart, and whose true means are therefore equal.
using Peers = std::vector<std::vector<std::size_t>>;

Peers peers_of(const System& system) {
  std::map<Rational, std::vector<std::size_t>> by_rate;
  for (std::size_t i = 0; i < system.size(); ++i) by_rate[system.service_rates[i]].push_back(i);
  Peers peers;
  for (auto& [rate, servers] : by_rate) peers.push_back(std::move(servers));
  return peers;
}

/// Peers get their common mean first, since noise between them would pass for inequality.
double gini_index(const std::vector<double>& queues, const Peers& peers) {
  std::vector<std::pair<double, double>> means_and_sizes;
  for (const auto& servers : peers) {
    double sum = 0;
    for (const std::size_t server : servers) sum += queues[server];
    const auto size = static_cast<double>(servers.size());
    means_and_sizes.emplace_back(sum / size, size);
  }
  std::ranges::sort(means_and_sizes);
  // Each gap between neighbouring means is crossed by (servers below) * (servers above) pairs.
  const auto count = static_cast<double>(queues.size());
  double below = 0;
  double previous = 0;
  double distances = 0;
  for (const auto& [mean, size] : means_and_sizes) {
    distances += (mean - previous) * below * (count - below);
    previous = mean;
    below += size;
  }
  return distances > 0 ? distances / (count * sum_of(queues)) : 0;
}

/// The index of the pooled means, with the jackknife's terms. The mean of the replications' own
/// indices would keep its upward bias however many replications there were.
Statistic gini_of(const Measurements& measurements, const Peers& peers) {
  std::vector<double> pooled(measurements.replications.front().queues.size());
  for (const Averages& averages : measurements.replications) {
    std::ranges::transform(pooled, averages.queues, pooled.begin(), std::plus());
  }
  const auto others = static_cast<double>(measurements.replications.size() - 1);
  Statistic gini{gini_index(pooled, peers), {}};
  std::vector<double> without(pooled.size());
  for (const Averages& averages : measurements.replications) {
    std::ranges::transform(pooled, averages.queues, without.begin(), std::minus());
    gini.terms.push_back(-others * gini_index(without, peers));
  }
  return gini;
}

/// The share of time for which |Q| is in each bin or a lower one, as a ratio estimate over groups.
std::vector<Estimate> distribution_of(const std::vector<Histogram>& groups) {
  std::vector<double> sizes;
  std::size_t bins = 0;
  for (const Histogram& group : groups) {
    sizes.push_back(static_cast<double>(std::reduce(group.counts().begin(), group.counts().end())));
    bins = std::max(bins, group.counts().size());
  }
  const double total = sum_of(sizes);
  const double mean_size = total / static_cast<double>(groups.size());
  const double errors = critical_errors(groups.size(), interval_miss);

  std::vector<Estimate> distribution;
  std::vector<double> below(groups.size());
  for (std::size_t bin = 0; bin < bins; ++bin) {
    for (std::size_t g = 0; g < groups.size(); ++g) {
      if (bin < groups[g].counts().size()) below[g] += static_cast<double>(groups[g].counts()[bin]);
    }
    Statistic share{sum_of(below) / total, below};
    for (std::size_t g = 0; g < groups.size(); ++g) {
      share.terms[g] = (below[g] - share.value * sizes[g]) / mean_size;
    }
    distribution.push_back(share.estimate(errors));
  }
  return distribution;
}

/// An interval runs from where the distribution may have reached the level to where it surely has.
/// In the last bin the share is exactly 1, so every level is reached.
std::vector<Quantile> quantiles_of(const std::vector<Histogram>& groups) {
  const std::vector<Estimate> distribution = distribution_of(groups);
  std::vector<Quantile> quantiles;
  for (const double level : {0.5, 0.9, 0.99, 0.999}) {
    const auto reached_by = [&](double Estimate::*share) {
      std::size_t bin = 0;
      while (distribution[bin].*share < level) ++bin;
      return static_cast<double>(Histogram::top_of(bin));
    };
    quantiles.push_back(
        {level,
         {reached_by(&Estimate::value), reached_by(&Estimate::high), reached_by(&Estimate::low)}});
  }
  return quantiles;
}

/// Little's law.
Estimate sojourn_of(const Estimate& jobs, const System& system) {
  const double rate = system.arrival_rate.get_d();
  return {jobs.value / rate, jobs.low / rate, jobs.high / rate};
}

/// The change in the mean of |Q| between the halves of a run, if chance cannot explain it.
std::optional<double> significant_trend(const Measurements& measurements) {
  const Statistic trend = mean_of(measurements, [](const Averages& one) { return one.trend; });
  const double noise = critical_errors(trend.terms.size(), false_alarm) * trend.standard_error();
  return std::abs(trend.value) > noise ? std::optional(trend.value) : std::nullopt;
}

}  // namespace

Findings summarise(const System& system, const std::vector<Policy>& policies,
                   const std::vector<Measurements>& measurements, Duration duration) {
  const double errors = critical_errors(measurements.front().replications.size(), interval_miss);
  const Peers peers = peers_of(system);
  std::vector<Statistic> means;
  std::vector<Statistic> ginis;
  Findings findings;
  for (std::size_t k = 0; k < policies.size(); ++k) {
    const Measurements& own = measurements[k];
    means.push_back(mean_of(own, [](const Averages& one) { return sum_of(one.queues); }));
    ginis.push_back(gini_of(own, peers));

    PolicyResult& result = findings.results.emplace_back();
    result.policy = policies[k].name;
    for (const Averages& averages : own.replications) result.events += averages.events;
    result.mean_queue = means[k].estimate(errors, 0);
    result.gini = ginis[k].estimate(errors, 0, 1);
    result.sojourn = sojourn_of(result.mean_queue, system);
    for (std::size_t i = 0; i < system.size(); ++i) {
      const Statistic queue = mean_of(own, [i](const Averages& one) { return one.queues[i]; });
      const Statistic busy = mean_of(own, [i](const Averages& one) { return one.busy[i]; });
      result.server_means.push_back(queue.estimate(errors, 0));
      result.utilisation.push_back(busy.estimate(errors, 0, 1));
    }
    result.quantiles = quantiles_of(own.groups);
    result.warnings = warnings_for(system, policies[k], duration, significant_trend(own));
  }

  for (std::size_t base = 0; base < policies.size(); ++base) {
    for (std::size_t k = base + 1; k < policies.size(); ++k) {
      const Estimate jobs = (means[k] - means[base]).estimate(errors);
      findings.differences.push_back({policies[k].name, policies[base].name, jobs,
                                      (ginis[k] - ginis[base]).estimate(errors),
                                      sojourn_of(jobs, system)});
    }
  }
  return findings;
}

}  // namespace driftcert::chain
