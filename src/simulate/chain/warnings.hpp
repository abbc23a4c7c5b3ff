#pragma once

#include <optional>
#include <string>
#include <vector>

#include "driftcert/policy.hpp"

namespace driftcert::chain {

/// The times that a replication and its warm-up last.
struct Duration {
  double total;
  double warmup;
};

/// Why a run of this length does not show the policy's steady state, if it does not. `trend` is
/// the change in the mean of |Q| between the halves of the run, where that was significant.
std::vector<std::string> warnings_for(const System& system, const Policy& policy, Duration duration,
                                      std::optional<double> trend);

}  // namespace driftcert::chain
