#include "prove/grid/grid_limits.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "driftcert/error.hpp"
#include "driftcert/limits.hpp"
#include "model/decimal.hpp"
#include "prove/ball.hpp"
#include "prove/grid/enumeration.hpp"

namespace driftcert::grid {
namespace {

using Counter = mpz_class (*)(std::size_t, std::int64_t);

std::int64_t radius_within(Counter count, std::size_t servers, std::int64_t at_most,
                           const mpz_class& max_states) {
  std::int64_t radius = 0;
  while (radius < at_most && count(servers, radius + 1) <= max_states) ++radius;
  return radius;
}

std::string count_text(const mpz_class& count) {
  std::string digits = count.get_str();
  if (digits.size() <= 40) return digits;
  return "about " + rounded(Rational(count), 3, Toward::nearest).text();
}

std::int64_t checked_size(std::string_view option, Counter count, std::size_t servers,
                          std::int64_t radius, const mpz_class& max_states) {
  if (radius < 0) throw InputError(fmt::format("{}: a radius must not be negative", option));
  const mpz_class states = count(servers, radius);
  if (states <= max_states && radius <= limits::radius) return states.get_si();
  throw InputError(fmt::format(
      "{}: radius {} has {} states, past the limit of {}; the largest radius for this system is {}",
      option, radius, count_text(states),
      states > max_states ? max_states.get_str() + " states"
                          : fmt::format("radius {}", limits::radius),
      radius_within(count, servers, limits::radius, max_states)));
}

/// B can be as small as exp(-alpha (radius + c) / D), and must stay above exp(-1e18).
double largest_representable_radius(const System& system) {
  const Precision precision(128);
  const Ball slowest(std::ranges::min(system.service_rates));
  const Ball scale = exp(Ball(system.policy.beta) * log(slowest));
  return (limits::claim_exponent * scale / Ball(system.policy.alpha) - Ball(system.policy.c))
      .lower();
}

}  // namespace

std::int64_t drift_grid_size(const System& system, std::int64_t radius) {
  return checked_size("--grid", count_states, system.size(), radius, limits::grid_states);
}

std::int64_t boundary_grid_size(const System& system, std::int64_t radius) {
  const std::int64_t states = checked_size("--boundary-grid", count_boundary_states, system.size(),
                                           radius, limits::boundary_work / system.size());
  if (static_cast<double>(radius) > largest_representable_radius(system)) {
    throw InputError("--boundary-grid: alpha (radius + c) / mu^beta is past the limit of 1e18");
  }
  return states;
}

std::int64_t default_drift_radius(const System& system) {
  return radius_within(count_states, system.size(), 30, 40'000'000 / system.size());
}

std::int64_t default_boundary_radius(const System& system) {
  const auto at_most =
      static_cast<std::int64_t>(std::min(15.0, largest_representable_radius(system)));
  return radius_within(count_boundary_states, system.size(), at_most, 1'000'000 / system.size());
}

}  // namespace driftcert::grid
