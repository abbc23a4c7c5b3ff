#pragma once

#include "prove/enclosed_system.hpp"

namespace driftcert {

/// C1 = log(N)/alpha + max(kappa) - min(kappa) + 2 delta. Entropy is at most log N, so the routed
/// mean of Q_i/D_i exceeds its minimum by at most C1.
Range softmax_constant(const EnclosedSystem& system);

/// epsilon = min((Lambda - lambda) / sum(D), min(mu/D)).
Range drift_slope(const EnclosedSystem& system);

/// Half the sum of mu/D: the most that the second-order terms of departures add to LV.
Range departure_variation(const EnclosedSystem& system);

/// R = lambda C1 + (lambda/2) max(1/D) + departure_variation, so that LV + epsilon |Q| <= R.
Range drift_constant(const EnclosedSystem& system);

}  // namespace driftcert
