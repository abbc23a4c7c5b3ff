#pragma once

#include <vector>

#include "driftcert/simulate.hpp"
#include "simulate/chain/measure.hpp"

namespace driftcert::chain {

/// The estimates, differences and warnings that each policy's measurements give.
Findings summarise(const System& system, const std::vector<Policy>& policies,
                   const std::vector<Measurements>& measurements, double time);

}  // namespace driftcert::chain
