#include "simulate/chain/warnings.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace driftcert::chain {
namespace {

/// Some servers, and the rate of the jobs that have no other server to go to.
struct Bottleneck {
  std::size_t servers;
  Rational demand;
  Rational capacity;

  /// The relaxation time of an M/M/1 queue with these rates, 1 / (sqrt(mu) - sqrt(lambda))^2.
  [[nodiscard]] double settling_time() const {
    const double load = Rational(demand / capacity).get_d();
    const double factor = (1 + std::sqrt(load)) / Rational(1 - demand / capacity).get_d();
    return factor * factor / capacity.get_d();
  }
};

/// The chain is stable exactly when each of these has demand below capacity. For power-of-d that
/// is the criterion of Foss and Chernova; the drift inequality gives it for the rules that see
/// every queue.
std::vector<Bottleneck> bottlenecks(const System& system, const Policy& policy) {
  std::vector<Rational> rates = system.service_rates;
  std::ranges::sort(rates);
  std::vector<Bottleneck> found{{rates.size(), system.arrival_rate, system.capacity()}};
  if (policy.rule == Rule::proportional) {
    found.push_back({1, rates.front() * system.load(), rates.front()});
  } else if (policy.rule == Rule::uniform || policy.rule == Rule::power_of_d) {
    // A sample of d falls wholly among the k slowest with probability C(k, d) / C(N, d).
    const std::size_t sample = policy.rule == Rule::uniform ? 1 : policy.choices;
    for (std::size_t k = rates.size(); k > sample; --k) {
      const Bottleneck& wider = found.back();
      found.push_back({k - 1, wider.demand * (k - sample) / k, wider.capacity - rates[k - 1]});
    }
  }
  found.push_back({1, 0, rates.front()});
  return found;
}

std::string instability(const Bottleneck& overloaded) {
  const std::string servers = overloaded.servers == 1
                                  ? "the slowest server"
                                  : fmt::format("the {} slowest servers", overloaded.servers);
  return fmt::format(
      "unstable on this system: jobs reach {} at a rate of {:.4g} or more, against a service rate "
      "of {:.4g}, so the figures grow with the length of the run",
      servers, overloaded.demand.get_d(), overloaded.capacity.get_d());
}

}  // namespace

std::vector<std::string> warnings_for(const System& system, const Policy& policy, Duration duration,
                                      std::optional<double> trend) {
  double settling_time = 1 / system.arrival_rate.get_d();
  const std::vector<Bottleneck> candidates = bottlenecks(system, policy);
  for (auto narrowest = candidates.rbegin(); narrowest != candidates.rend(); ++narrowest) {
    if (narrowest->demand >= narrowest->capacity) return {instability(*narrowest)};
    settling_time = std::max(settling_time, narrowest->settling_time());
  }

  std::vector<std::string> warnings;
  // The default warm-up is then ten relaxation times.
  if (const double needed = 50 * settling_time; duration.total < needed) {
    warnings.push_back(
        fmt::format("the run is too short for the load and the rates: it lasts {:g}, and the "
                    "queues need a time "
                    "of {:.2g} or more",
                    duration.total, needed));
  } else if (const double settled = 5 * settling_time;
             duration.warmup < settled && duration.total < 1e4 * settling_time) {
    warnings.push_back(
        fmt::format("the warm-up is too short for the load and the rates: it lasts {:g}, and empty "
                    "queues need a time of {:.2g} or more to fill",
                    duration.warmup, settled));
  }
  if (trend) {
    warnings.push_back(fmt::format(
        "the run or its warm-up is too short: the mean queue still moved by {:+.3g} between the "
        "halves of the measured time",
        *trend));
  }
  return warnings;
}

}  // namespace driftcert::chain
