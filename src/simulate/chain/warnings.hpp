#pragma once

#include <optional>
#include <string>
#include <vector>

#include "driftcert/policy.hpp"

namespace driftcert::chain {

/// Why a run of this length does not show the policy's steady state, if it does not. `trend` is
/// the change in the mean of |Q| between the halves of the run, where that was significant.
std::vector<std::string> warnings_for(const System& system, const Policy& policy, double time,
                                      std::optional<double> trend);

}  // namespace driftcert::chain
