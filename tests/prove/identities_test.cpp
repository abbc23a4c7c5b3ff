#include "prove/constants.hpp"
#include "prove/definitions.hpp"
#include "prove/prove_support.hpp"
#include "prove/random_systems.hpp"
#include "prove/state_evaluator.hpp"

using namespace driftcert;
using namespace driftcert::testing;

namespace {

/// A random system and state, seen both through the definitions and through the prover.
struct Sample {
  Precision precision{512};
  System system = random_system();
  State state = random_state(system);
  BallVector q = Definitions::at(state);
  Definitions defined{system};
  EnclosedSystem enclosed{system};
  StateEvaluator model{system, 3};
  Weights weights = model.weights(state);
  std::size_t server = draw(0, std::ssize(state) - 1);
};

}  // namespace

TEST_CASE("the routing law") {
  rc::prop("p is as defined and sums to 1", [] {
    const Sample s;
    RC_ASSERT(agree(s.weights.probability(s.server), s.defined.p(s.q, s.server)));
    RC_ASSERT(agree(s.defined.sum([&](std::size_t i) { return s.weights.probability(i); }), 1));
  });
  rc::prop("p is the softmax of the shifted energies", [] {
    const Sample s;
    const auto boltzmann = [&](std::size_t i) {
      return exp(-s.defined.alpha * (s.q[i] / s.defined.D[i] + s.enclosed.servers[i].offset.lo));
    };
    RC_ASSERT(agree(boltzmann(s.server) / s.defined.sum(boltzmann), s.defined.p(s.q, s.server)));
  });
  rc::prop("the routed mean of Q/D is within C1 of its minimum", [] {
    const Sample s;
    const Ball routed =
        s.defined.sum([&](std::size_t i) { return s.defined.p(s.q, i) * s.q[i] / s.defined.D[i]; });
    for (std::size_t i = 0; i < s.q.size(); ++i) {
      RC_ASSERT(at_most(routed, s.q[i] / s.defined.D[i] + softmax_constant(s.enclosed).lo));
    }
  });
}

TEST_CASE("the potential H") {
  rc::prop("the gradient is the difference quotient", [] {
    const Sample s;
    const Ball h = ldexp(Ball(1), -120);
    const Ball rise = s.defined.H(Definitions::moved(s.q, s.server, h)) -
                      s.defined.H(Definitions::moved(s.q, s.server, -h));
    RC_ASSERT(agree(rise / (2 * h), s.model.gradient(s.weights, s.server)));
  });
  rc::prop("the Hessian is lambda alpha times a variance", [] {
    const Sample s;
    const Ball h = ldexp(Ball(1), -120);
    BallVector ahead = s.q;
    BallVector behind = s.q;
    Ball mean;
    Ball square;
    for (std::size_t i = 0; i < s.q.size(); ++i) {
      const Ball v = draw(-3, 3);
      ahead[i] += h * v;
      behind[i] -= h * v;
      mean += s.weights.probability(i) * v / s.defined.D[i];
      square += s.weights.probability(i) * v * v / (s.defined.D[i] * s.defined.D[i]);
    }
    const Ball curvature =
        (s.defined.H(ahead) - 2 * s.defined.H(s.q) + s.defined.H(behind)) / (h * h);
    RC_ASSERT(agree(curvature, s.defined.lambda * s.defined.alpha * (square - mean * mean)));
  });
  rc::prop("both increments are exact", [] {
    const Sample s;
    const auto increment = [&](int step) {
      return s.defined.H(Definitions::moved(s.q, s.server, step)) - s.defined.H(s.q);
    };
    RC_ASSERT(agree(increment(1), s.model.arrival_increment(s.weights, s.server)));
    RC_ASSERT(agree(increment(-1), s.model.departure_increment(s.weights, s.server)));
  });
  rc::prop("LH is the interior term plus B plus a bounded remainder", [] {
    const Sample s;
    const Ball LH = s.defined.L(&Definitions::H, s.state);
    RC_ASSERT(agree(LH, s.model.LH(s.state, s.weights)));
    const Ball B = s.defined.sum([&](std::size_t i) {
      return s.state[i] > 0
                 ? Ball()
                 : s.defined.lambda * s.defined.p(s.q, i) * s.model.gradient(s.weights, i);
    });
    RC_ASSERT(agree(B, s.model.boundary_term(s.state, s.weights)));
    const Ball remainder = LH - s.model.interior_term(s.state, s.weights) - B;
    const Ball taylor = s.defined.sum([&](std::size_t i) {
      const Ball jump_rate = s.defined.lambda * s.defined.p(s.q, i) + s.defined.mu[i];
      return jump_rate * s.defined.lambda * s.defined.alpha / (2 * s.defined.D[i] * s.defined.D[i]);
    });
    RC_ASSERT(at_most(0, remainder));
    RC_ASSERT(at_most(remainder, taylor));
  });
  rc::prop("the gap is LH less the rate of H along the reflected ODE", [] {
    const Sample s;
    const Ball descent = s.defined.sum([&](std::size_t i) {
      const Ball velocity = s.defined.lambda * s.defined.p(s.q, i) - s.defined.mu[i];
      return s.model.gradient(s.weights, i) * (s.state[i] > 0 ? velocity : max(velocity, 0));
    });
    RC_ASSERT(
        agree(s.defined.L(&Definitions::H, s.state) - descent, s.model.gap(s.state, s.weights)));
  });
}

TEST_CASE("the quadratic V") {
  rc::prop("the closed form of LV is the generator's", [] {
    const Sample s;
    RC_ASSERT(agree(s.defined.drift(s.state, 3), s.model.drift(s.state, 3)));
  });
  rc::prop("the drift inequality holds, far out too", [] {
    const Sample s;
    for (const State& state : {s.state, random_state(s.system, 1'000'000)}) {
      RC_ASSERT(at_most(s.defined.drift(state, drift_slope(s.enclosed).lo),
                        drift_constant(s.enclosed).lo));
    }
  });
}

TEST_CASE("the equilibrium") {
  rc::prop("q* meets complementarity, with K* = W / lambda", [] {
    const Precision precision(512);
    const System system = random_system();
    const Definitions defined(system);
    const EquilibriumClaim claim = prove_equilibrium(system, 70);
    BallVector q;
    for (const Bracket& bracket : claim.q) q.push_back(ball_of(bracket.lo));
    RC_ASSERT(agree(log(defined.W(q) / defined.lambda), ball_of(claim.log_K.lo)));
    RC_ASSERT(agree(log(ball_of(claim.K.hi)), ball_of(claim.log_K.lo)));
    for (std::size_t i = 0; i < q.size(); ++i) {
      const Ball spare = defined.mu[i] - defined.lambda * defined.p(q, i);
      RC_ASSERT(at_most(0, spare));
      RC_ASSERT(agree(spare * q[i], 0));
      RC_ASSERT((claim.status[i] == ServerStatus::active) == (q[i].sign() == Sign::positive));
    }
  });
}
