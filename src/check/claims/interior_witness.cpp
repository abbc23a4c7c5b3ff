#include <algorithm>

#include "claim.hpp"

namespace checker {

Proof read_interior_witness(const Field& field, const Context& context) {
  field.allow_keys({"state", "LH"});
  return [&context, state = field["state"].state(context.system.size()),
          LH = field["LH"].bracket()] {
    require(std::ranges::min(state) >= 1, "the state " + shown(state) + " has no empty queue");
    require(LH.lo.sign() > 0, "the bracket of LH is positive");
    const Quantity drift = [&](const Precise& model) {
      return potential_drift(model, state, weights_at(model, state));
    };
    require_within(context.ladder, "LH at " + shown(state), drift, LH);
    return "LH is positive, in " + rounded(LH) + ", at the interior state " + shown(state) + ".";
  };
}

}  // namespace checker
