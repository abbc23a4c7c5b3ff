#pragma once

#include <vector>

#include "prove/mean_queue/search/chain.hpp"

namespace driftcert::mean {

/// No row's mass is less, so that it can be divided by.
constexpr double least_mass = 1e-150;

/// Improves `mass` as an estimate of the chain's stationary distribution, when a run that ends
/// starts again from one of `starts`, the earlier ones more often. It only steers the search, so a
/// few per cent is close enough.
void settle_mass(const Chain& chain, const std::vector<Row>& starts, int max_rounds,
                 std::vector<double>& mass, const Stop& stop);

}  // namespace driftcert::mean
