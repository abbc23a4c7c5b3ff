#pragma once

#include <vector>

#include "prove/mean_queue/search/chain.hpp"

namespace driftcert::mean {

/// The chain with all rows of one level lumped together, solved exactly. The number of jobs is
/// what moves slowly under load, and so what Gauss-Seidel sweeps cannot settle.
class Levels {
 public:
  /// Rows are weighted by `mass`, which must be positive.
  Levels(const Chain& chain, const std::vector<double>& mass);

  /// The mass of each level.
  [[nodiscard]] const std::vector<double>& totals() const { return totals_; }
  /// The reward collected until the run ends, from each level, given the reward per unit time.
  [[nodiscard]] std::vector<double> collected(std::vector<double> reward) const;
  /// The time spent at each level until the run ends, given where it starts.
  [[nodiscard]] std::vector<double> occupied(std::vector<double> start) const;

 private:
  void eliminate(std::vector<double> ending);
  [[nodiscard]] std::size_t place(std::size_t from, std::size_t to) const {
    return from * (2 * reach_ + 1) + reach_ + to - from;
  }
  /// One past the highest level that is linked to this one.
  [[nodiscard]] std::size_t band_end(std::size_t level) const;

  std::size_t reach_;
  std::vector<double> totals_;
  /// The rates between levels, each as it stood when the lower of the two was eliminated.
  std::vector<double> band_;
  std::vector<double> pivots_;
};

}  // namespace driftcert::mean
