#pragma once

#include <cstddef>

#include "driftcert/routing.hpp"

namespace driftcert::testing {

/// A small correction with no zero weight.
inline Correction some_correction(const Rational& bound) {
  return {bound,
          {{{{0.9, -1.3, 0.4}, {-0.7, 0.6, 1.8}}, {0.23, -0.57}},
           {{{1.1, -0.8}, {0.3, 1.7}}, {-0.1, 0.4}},
           {{{1.5, -1.2}}, {0.3}}}};
}

/// The policy with `amount` added to one parameter, counted as Router counts them.
inline Parameters nudged(Parameters policy, std::size_t parameter, double amount) {
  if (parameter < 4) {
    *std::vector{&policy.alpha, &policy.beta, &policy.gamma, &policy.c}[parameter] += amount;
  } else if (policy.correction) {
    std::vector<double> weights = network_weights(*policy.correction);
    weights.at(parameter - 4) += amount;
    set_network_weights(*policy.correction, weights);
  }
  return policy;
}

}  // namespace driftcert::testing
