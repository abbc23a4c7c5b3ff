#pragma once

#include <vector>

#include "driftcert/simulate.hpp"
#include "simulate/chain/measure.hpp"
#include "simulate/chain/warnings.hpp"

namespace driftcert::chain {

/// The estimates, differences and warnings that each policy's measurements give.
Findings summarise(const System& system, const std::vector<Policy>& policies,
                   const std::vector<Measurements>& measurements, Duration duration);

}  // namespace driftcert::chain
