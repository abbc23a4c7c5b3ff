#include <algorithm>
#include <cmath>

#include "driftcert/certify.hpp"
#include "prove/rough_system.hpp"
#include "prove/rounding.hpp"
#include "prove/state_evaluator.hpp"

namespace driftcert {
namespace {

/// In the interior LH is minus a sum of squares of lambda p_i - mu_i, plus a positive second-order
/// term. So after (1, ..., 1) the search tries states where p is near proportional to mu.
std::optional<State> search_interior(const System& system) {
  const Precision precision(192);
  const StateEvaluator model(system);
  const RoughSystem rough{EnclosedSystem(system)};
  std::vector<double> log_rates(system.size());
  std::ranges::transform(rough.rate, log_rates.begin(), [](double rate) { return std::log(rate); });

  const std::int64_t rungs = std::clamp(20'000 / std::ssize(log_rates), 4L, 500L);
  State state(system.size(), 1);
  for (std::int64_t rung = 0; rung <= rungs; ++rung) {
    if (model.LH(state, model.weights(state)).sign() == Sign::positive) return state;
    state = rough.state_routing_like(log_rates, rung, 1);
  }
  return std::nullopt;
}

}  // namespace

std::optional<InteriorWitnessClaim> find_interior_witness(const System& system, int digits) {
  require_uncorrected(system);
  const auto state = search_interior(system);
  if (!state) return std::nullopt;
  return refine(digits, [&](const Rounding& round) {
    const StateEvaluator model(system);
    return InteriorWitnessClaim{*state, round.bracket(model.LH(*state, model.weights(*state)))};
  });
}

}  // namespace driftcert
