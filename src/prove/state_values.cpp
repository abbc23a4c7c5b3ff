#include <fmt/core.h>

#include <algorithm>

#include "driftcert/certify.hpp"
#include "driftcert/error.hpp"
#include "driftcert/limits.hpp"
#include "prove/enclosed_system.hpp"
#include "prove/rounding.hpp"
#include "prove/state_evaluator.hpp"

namespace driftcert {

StateValues evaluate_state(const System& system, const State& state, int digits) {
  require_uncorrected(system);
  if (state.size() != system.size() || std::ranges::min(state) < 0 ||
      std::ranges::max(state) > limits::queue_length) {
    throw InputError(fmt::format("a state needs {} queue lengths within the limits 0 to {}",
                                 system.size(), limits::queue_length));
  }
  const bool any_empty = std::ranges::min(state) == 0;
  const bool any_busy = std::ranges::max(state) > 0;
  return refine(digits, [&](const Rounding& round) {
    const StateEvaluator model(system);
    const Weights weights = model.weights(state);
    const Bracket empty_sum{"0", "0"};
    return StateValues{round.bracket(model.residual(state)),
                       round.bracket(model.LH(state, weights)),
                       any_busy ? round.bracket(model.interior_term(state, weights)) : empty_sum,
                       any_empty ? round.bracket(model.boundary_term(state, weights)) : empty_sum,
                       round.bracket(model.gap(state, weights))};
  });
}

}  // namespace driftcert
