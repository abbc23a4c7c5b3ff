#include "prove/lattice/tangent_bound.hpp"

#include "prove/constants.hpp"

namespace driftcert::lattice {

Range routing_gain(const EnclosedServer& server) {
  return ldexp(1, -1) / server.scale - server.offset;
}

Ball tangent_bound(const EnclosedSystem& family, const std::vector<Rational>& nu,
                   const std::vector<Rational>& point) {
  // Arrivals only add to LV, so the largest lambda covers the others.
  const Ball& lambda = family.arrival_rate.hi;
  Ball steepest;
  Ball intercept =
      departure_variation(family).hi + 2 * lambda * (family.correction_bound - 1 / family.alpha);
  for (std::size_t i = 0; i < nu.size(); ++i) {
    const Ball weight(nu[i]);
    const Ball x(point[i]);
    const Ball log_x = log(x);
    const Ball slope =
        (weight / x - lambda * log_x) / family.alpha + lambda * routing_gain(family.servers[i]).hi;
    steepest = i == 0 ? slope : max(steepest, slope);
    intercept +=
        (weight * log_x + lambda * x) / family.alpha + weight * family.servers[i].offset.hi;
  }
  return steepest + intercept;
}

}  // namespace driftcert::lattice
