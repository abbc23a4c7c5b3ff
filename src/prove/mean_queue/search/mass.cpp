#include "prove/mean_queue/search/mass.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "prove/mean_queue/search/levels.hpp"

namespace driftcert::mean {
namespace {

double start_weight(std::size_t rank) { return 1 / static_cast<double>(rank + 1); }

/// Gives each level the mass that the lumped chain gives it, 1 in all. Returns the rate at which
/// runs then begin, for each unit of a start's weight.
double balance_levels(const Chain& chain, const std::vector<Row>& starts,
                      std::vector<double>& mass) {
  const Levels levels(chain, mass);
  std::vector<double> begun(chain.levels);
  for (std::size_t k = 0; k < starts.size(); ++k) {
    begun[chain.nodes[starts[k]].level] += start_weight(k);
  }
  std::vector<double> factors = levels.occupied(begun);
  const double total = std::accumulate(factors.begin(), factors.end(), 0.0);
  for (std::size_t level = 0; level < chain.levels; ++level) {
    factors[level] /= total * levels.totals()[level];
  }
  for (std::size_t row = 0; row < chain.size(); ++row) {
    mass[row] = std::max(least_mass, mass[row] * factors[chain.nodes[row].level]);
  }
  return 1 / total;
}

/// Gauss-Seidel sweeps of the balance equations. Going up the rows passes mass on along the
/// arrivals, and going down along the departures, so a sweep each way reads each arc once.
class MassSweeps {
 public:
  MassSweeps(const Chain& chain, std::vector<double>& mass)
      : chain_(chain), mass_(mass), from_below_(chain.size()), from_above_(chain.size()) {}

  /// Must come first, and after any other change of the masses.
  void prepare() {
    std::ranges::fill(from_above_, 0);
    for (std::size_t row = chain_.size(); row-- > 0;) pass_down(row);
  }

  /// Returns the average relative change on the way down.
  double sweep(const std::vector<Row>& starts, double start_rate) {
    std::ranges::fill(from_below_, 0);
    for (std::size_t k = 0; k < starts.size(); ++k) {
      from_below_[starts[k]] = start_rate * start_weight(k);
    }
    for (std::size_t row = 0; row < chain_.size(); ++row) {
      const double mass = balanced(row);
      chain_.for_each_arrival(row,
                              [&](Row target, double rate) { from_below_[target] += rate * mass; });
    }
    std::ranges::fill(from_above_, 0);
    double change = 0;
    for (std::size_t row = chain_.size(); row-- > 0;) {
      const double mass = balanced(row);
      change += std::abs(mass - mass_[row]) / (mass + mass_[row]);
      mass_[row] = mass;
      pass_down(row);
    }
    return 2 * change / static_cast<double>(chain_.size());
  }

 private:
  [[nodiscard]] double balanced(std::size_t row) const {
    return std::max(least_mass, (from_below_[row] + from_above_[row]) / chain_.nodes[row].leaving);
  }

  void pass_down(std::size_t row) {
    const double mass = mass_[row];
    const double inflow = from_above_[row];
    chain_.for_each_departure(row,
                              [&](Row target, double rate) { from_above_[target] += rate * mass; });
    from_above_[row] = inflow;  // A move to the row itself is no flow.
  }

  const Chain& chain_;
  std::vector<double>& mass_;
  std::vector<double> from_below_;
  std::vector<double> from_above_;
};

}  // namespace

void settle_mass(const Chain& chain, const std::vector<Row>& starts, int max_rounds,
                 std::vector<double>& mass, const Stop& stop) {
  MassSweeps sweeps(chain, mass);
  for (int round = 0; round < max_rounds; ++round) {
    poll(stop);
    const double start_rate = balance_levels(chain, starts, mass);
    sweeps.prepare();
    double change = 0;
    for (int k = 0; k < 3; ++k) change = sweeps.sweep(starts, start_rate);
    if (change < 0.02) return;
  }
}

}  // namespace driftcert::mean
