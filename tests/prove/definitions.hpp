#pragma once

#include <vector>

#include "driftcert/system.hpp"
#include "prove/ball.hpp"

namespace driftcert::testing {

using BallVector = std::vector<Ball>;

/// The model exactly as it is defined, with none of the prover's rearrangements.
struct Definitions {
  explicit Definitions(const System& system)
      : lambda(system.arrival_rate),
        alpha(system.policy.alpha),
        gamma(system.policy.gamma),
        c(system.policy.c) {
    for (const Rational& rate : system.service_rates) {
      mu.emplace_back(rate);
      D.push_back(exp(Ball(system.policy.beta) * log(mu.back())));
    }
  }

  [[nodiscard]] Ball w(const BallVector& q, std::size_t i) const {
    return exp(gamma * log(mu[i])) * exp(-alpha * (q[i] + c) / D[i]);
  }
  template <typename Term>
  [[nodiscard]] Ball sum(const Term& term) const {
    Ball total;
    for (std::size_t i = 0; i < mu.size(); ++i) total += term(i);
    return total;
  }
  [[nodiscard]] Ball W(const BallVector& q) const {
    return sum([&](std::size_t i) { return w(q, i); });
  }
  [[nodiscard]] Ball p(const BallVector& q, std::size_t i) const { return w(q, i) / W(q); }
  [[nodiscard]] Ball V(const BallVector& q) const {
    return sum([&](std::size_t i) { return q[i] * q[i] / D[i] / 2; });
  }
  [[nodiscard]] Ball H(const BallVector& q) const {
    return sum([&](std::size_t i) { return mu[i] / D[i] * q[i]; }) + lambda / alpha * log(W(q));
  }
  [[nodiscard]] Ball L(Ball (Definitions::*f)(const BallVector&) const, const State& state) const {
    const BallVector q = at(state);
    const Ball here = (this->*f)(q);
    return sum([&](std::size_t i) {
      const Ball arrival = lambda * p(q, i) * ((this->*f)(moved(q, i, 1)) - here);
      return state[i] == 0 ? arrival : arrival + mu[i] * ((this->*f)(moved(q, i, -1)) - here);
    });
  }
  /// LV + slope |Q|.
  [[nodiscard]] Ball drift(const State& state, const Ball& slope) const {
    return L(&Definitions::V, state) + sum([&](std::size_t i) { return slope * state[i]; });
  }

  static BallVector at(const State& state) { return {state.begin(), state.end()}; }
  static BallVector moved(BallVector q, std::size_t i, const Ball& step) {
    q[i] += step;
    return q;
  }

  Ball lambda;
  Ball alpha;
  Ball gamma;
  Ball c;
  BallVector mu;
  BallVector D;
};

/// Whether two enclosures are proved to be within 2^-bits of each other.
inline bool agree(const Ball& x, const Ball& y, long bits = 150) {
  return (ldexp(Ball(1), -bits) - abs(x - y)).sign() == Sign::positive;
}

/// Whether x <= y is proved, up to 2^-150, which allows for exact equality.
inline bool at_most(const Ball& x, const Ball& y) {
  return (y + ldexp(Ball(1), -150) - x).sign() == Sign::positive;
}

}  // namespace driftcert::testing
