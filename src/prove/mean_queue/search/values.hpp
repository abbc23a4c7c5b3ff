#pragma once

#include <vector>

#include "prove/mean_queue/search/chain.hpp"

namespace driftcert::mean {

struct SolverBudget {
  double tolerance;
  int rounds;
};

/// Improves `values` until their least yield is within about the tolerance of the best that the
/// chain allows, or the rounds are spent. They end up finite and not negative. Only the `anchors`
/// constrain the result: any other row must yield enough with a value of 0.
/// Returns an estimate of how much yield is still missing.
double settle_values(const Chain& chain, const std::vector<double>& mass,
                     const std::vector<Row>& anchors, const SolverBudget& budget,
                     std::vector<double>& values, const Stop& stop);

}  // namespace driftcert::mean
