#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "driftcert/certify.hpp"
#include "prove/constants.hpp"
#include "prove/lattice/near_state_search.hpp"
#include "prove/lattice/tangent_bound.hpp"
#include "prove/lattice/tangent_search.hpp"
#include "prove/rounding.hpp"
#include "prove/state_evaluator.hpp"

namespace driftcert {
namespace lattice {
namespace {

/// The exact epsilon and R are short decimals, within 1e-14 of what the argument allows.
constexpr int constant_digits = 13;

/// Just below the largest epsilon for which weights nu exist in every system of the family.
Rational choose_slope(const EnclosedSystem& family, const Rounding& round) {
  Ball total_scale;
  Ball slope = family.servers.front().scaled_rate.hi;
  for (const EnclosedServer& server : family.servers) {
    total_scale += server.scale.hi;
    slope = min(slope, server.rate.lo / server.scale.hi);
  }
  return round.down(min(slope, family.spare_capacity.lo / total_scale)).rational();
}

/// Exact numbers just below mu_i - epsilon D_i. They lose less than the rounding of epsilon
/// gained, so they are positive and their sum exceeds lambda.
std::vector<Rational> weight_limits(const System& system, const Rational& tolerance,
                                    const EnclosedSystem& family, const Rational& slope,
                                    const Rounding& round) {
  std::vector<Rational> most;
  for (std::size_t i = 0; i < system.size(); ++i) {
    const Decimal reserved =
        round.to(constant_digits + 3).up(Ball(slope) * family.servers[i].scale.hi);
    most.emplace_back((1 - tolerance) * system.service_rates[i] - reserved.rational());
  }
  return most;
}

TangentProblem rough_problem(const EnclosedSystem& family, const std::vector<Rational>& most,
                             const Rational& lambda) {
  Ball top_gain = routing_gain(family.servers.front()).hi;
  for (const EnclosedServer& server : family.servers)
    top_gain = max(top_gain, routing_gain(server).hi);
  TangentProblem problem;
  for (std::size_t i = 0; i < most.size(); ++i) {
    const EnclosedServer& server = family.servers[i];
    problem.gain.push_back((family.alpha * (routing_gain(server).hi - top_gain)).approximate());
    problem.offset.push_back((family.alpha * server.offset.hi).approximate());
    problem.max_share.push_back(most[i] < lambda ? Rational(most[i] / lambda).get_d() : 1);
  }
  return problem;
}

/// Exact weights near the proposed shares, within their limits and summing to lambda.
std::vector<Rational> feasible_weights(const std::vector<double>& shares,
                                       const std::vector<Rational>& most, const Rational& lambda) {
  std::vector<Rational> nu;
  Rational missing = lambda;
  for (std::size_t i = 0; i < shares.size(); ++i) {
    const Rational wanted = Rational(shares[i] > 0 ? shares[i] : 0) * lambda;
    nu.push_back(std::min(rounded(wanted, 17, Toward::above).rational(), most[i]));
    missing -= nu.back();
  }
  for (std::size_t i = nu.size(); i-- > 0 && missing != 0;) {
    const Rational moved = std::clamp<Rational>(missing, -nu[i], most[i] - nu[i]);
    nu[i] += moved;
    missing -= moved;
  }
  if (missing != 0 || std::ranges::min(nu) < 0) throw std::logic_error("no feasible weights nu");
  return nu;
}

std::vector<std::string> texts(const std::vector<Rational>& numbers) {
  std::vector<std::string> result(numbers.size());
  std::ranges::transform(numbers, result.begin(), to_text);
  return result;
}

struct LatticeBound {
  Rational slope;
  Rational R;
  std::optional<Tangent> tangent;
  std::vector<double> log_point;
};

LatticeBound bound_lattice(const System& system, const Rational& tolerance, const Rounding& round) {
  const EnclosedSystem family(system, tolerance);
  LatticeBound bound{
      choose_slope(family, round), round.up(drift_constant(family).hi).rational(), {}, {}};

  const Rational lambda = (1 + tolerance) * system.arrival_rate;
  const auto most = weight_limits(system, tolerance, family, bound.slope, round);
  const TangentProblem problem = rough_problem(family, most, lambda);
  const auto nu = feasible_weights(best_shares(problem), most, lambda);
  std::vector<double> shares(nu.size());
  std::ranges::transform(nu, shares.begin(),
                         [&](const Rational& x) { return Rational(x / lambda).get_d(); });
  bound.log_point = best_log_point(problem, shares);
  std::vector<Rational> point;
  for (const double log_p : bound.log_point) {
    // Raising a tiny coordinate only lowers its slope, and adds next to nothing to the intercept.
    point.push_back(short_decimal(std::exp(log_p > -100 ? std::min(log_p, 0.0) : -100), 15));
  }

  const Rational tight = round.up(tangent_bound(family, nu, point)).rational();
  if (tight < bound.R) {
    bound.R = tight;
    bound.tangent = {texts(nu), texts(point)};
  }
  return bound;
}

NearState find_near_state(const System& system, const LatticeBound& bound, int digits) {
  const Precision precision(128);
  const State state = search_near_state(RoughSystem(EnclosedSystem(system)),
                                        Ball(bound.slope).approximate(), bound.log_point);
  return refine(digits, [&](const Rounding& round) {
    return NearState{state, round.bracket(StateEvaluator(system).drift(state, Ball(bound.slope)))};
  });
}

}  // namespace
}  // namespace lattice

DriftLatticeClaim prove_drift_lattice(const System& system, int digits, const Rational& tolerance) {
  require_valid_family(system, tolerance);
  const auto bound = refine(lattice::constant_digits, [&](const Rounding& round) {
    return lattice::bound_lattice(system, tolerance, round);
  });
  DriftLatticeClaim claim{to_text(bound.slope),
                          to_text(bound.R),
                          rounded(Rational(bound.R / bound.slope), 15, Toward::above).text(),
                          bound.tangent,
                          {}};
  if (tolerance == 0 && !system.policy.correction) {
    claim.near_state = lattice::find_near_state(system, bound, digits);
  }
  return claim;
}

}  // namespace driftcert
