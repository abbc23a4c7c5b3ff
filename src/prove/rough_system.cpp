#include "prove/rough_system.hpp"

#include <algorithm>
#include <cmath>

#include "driftcert/limits.hpp"

namespace driftcert {

RoughSystem::RoughSystem(const EnclosedSystem& system)
    : lambda(system.arrival_rate.hi.approximate()), alpha(system.alpha.approximate()) {
  for (const EnclosedServer& server : system.servers) {
    rate.push_back(server.rate.lo.approximate());
    scale.push_back(server.scale.lo.approximate());
    offset.push_back(server.offset.lo.approximate());
  }
}

State RoughSystem::state_routing_like(const std::vector<double>& log_shares, std::int64_t rung,
                                      std::int64_t shortest) const {
  // p_i is proportional to exp(log_shares[i]) where Q_i / D_i + start(i) is the same for all i.
  const auto start = [&](std::size_t i) { return offset[i] + log_shares[i] / alpha; };
  const auto slowest = static_cast<std::size_t>(std::ranges::min_element(scale) - scale.begin());
  const double jobs = static_cast<double>(shortest + rung);
  const double level = start(slowest) + jobs / scale[slowest];

  State state(scale.size(), shortest);
  for (std::size_t i = 0; i < state.size(); ++i) {
    const double length = std::round((level - start(i)) * scale[i]);
    if (length > static_cast<double>(shortest)) {
      state[i] =
          static_cast<std::int64_t>(std::min(length, static_cast<double>(limits::queue_length)));
    }
  }
  return state;
}

}  // namespace driftcert
