#include <hwy/targets.h>

#include <algorithm>

#include "prove/constants.hpp"
#include "prove/definitions.hpp"
#include "prove/grid/drift_terms.hpp"
#include "prove/grid/shortlist.hpp"
#include "prove/prove_support.hpp"
#include "prove/random_systems.hpp"
#include "prove/state_evaluator.hpp"

using namespace driftcert;
using namespace driftcert::testing;

namespace {

std::vector<State> every_state(std::size_t servers, long radius) {
  if (servers == 0) return {{}};
  std::vector<State> states;
  for (long length = 0; length <= radius; ++length) {
    for (State& state : every_state(servers - 1, radius - length)) {
      state.push_back(length);
      states.push_back(state);
    }
  }
  return states;
}

}  // namespace

TEST_CASE("the drift kernel") {
  rc::prop("its error bound holds against Arb on every vector width, underflow included", [] {
    const Precision precision(320);
    System system = random_system(24, 12);
    // Such rates make most table entries underflow, as a large alpha makes most weights.
    if (draw(0, 3) == 0) system.service_rates.push_back(power_of_ten(290));
    const long radius = 12;
    const grid::DriftTerms terms(system, radius);
    const StateEvaluator model(system);
    const Ball error = Ball::exactly(grid::kernel_error(system.size()));
    const auto within_error = [&](double value, const Ball& exact) {
      return proved_less(abs(Ball::exactly(value) - exact / terms.unit()), error);
    };

    const std::size_t front = draw(1, std::ssize(system.service_rates));
    const State head = random_state(system, radius);
    const grid::Block head_block = terms.joined(0, std::span(head).first(front));
    std::vector<grid::Block> tails;
    std::vector<Ball> running_maximum;
    for (long left = draw(1, 20); left > 0; --left) {
      State state = random_state(system, radius);
      std::copy_n(head.begin(), front, state.begin());
      tails.push_back(terms.joined(front, std::span(state).subspan(front)));
      const Ball exact = model.drift(state, model.epsilon());
      RC_ASSERT(within_error(grid::join(head_block, tails.back()).value(), exact));
      running_maximum.push_back(running_maximum.empty() ? exact
                                                        : max(exact, running_maximum.back()));
    }
    const grid::BlockColumns columns(tails);
    for (const auto target : hwy::SupportedAndGeneratedTargets()) {
      hwy::SetSupportedTargetsForTest(target);
      for (std::size_t k = 0; k < tails.size(); ++k) {
        RC_ASSERT(within_error(grid::run_maximum(head_block, columns, k + 1), running_maximum[k]));
      }
    }
    hwy::SetSupportedTargetsForTest(0);
  });
}

TEST_CASE("grids against a plain enumeration") {
  rc::prop("the drift grid finds the worst state", [] {
    const Precision precision(256);
    const System system = random_system(5, 4);
    RC_PRE(system.size() > 1U);
    const long radius = draw(0, 6);
    const DriftGridClaim claim = prove_drift_grid(system, radius);
    const StateEvaluator model(system, radius);
    const auto states = every_state(system.size(), radius);
    RC_ASSERT(claim.states == std::ssize(states));
    RC_ASSERT(std::ranges::count(states, claim.worst_state) == 1);
    RC_ASSERT(encloses(claim.worst_residual, model.residual(claim.worst_state)));
    for (const State& state : states)
      RC_ASSERT(proved_less(model.residual(state), ball_of(claim.worst_residual.hi)));
  });
  rc::prop("the audit counts the witnesses, lists the strongest and finds the largest gap", [] {
    const Precision precision(4096);
    const System system = random_system(4);
    const long radius = draw(0, 6);
    const ObstructionClaim claim = prove_obstruction(system, radius);
    const StateEvaluator signs(system, radius);
    const Precision lower_precision(512);
    auto states = every_state(system.size(), radius);
    std::erase_if(states, [](const State& state) { return std::ranges::min(state) > 0; });
    RC_ASSERT(claim.boundary_states == std::ssize(states));
    long positive = 0;
    Ball gap = signs.gap(states[0], signs.weights(states[0]));
    for (const State& state : states) {
      gap = max(gap, signs.gap(state, signs.weights(state)));
      const Precision sign_precision(4096);
      const Ball B = signs.boundary_term(state, signs.weights(state));
      if (B.sign() != Sign::positive) continue;
      ++positive;
      const auto listed = std::ranges::find(claim.witnesses, state, &Witness::state);
      RC_ASSERT(!claim.witnesses.empty());
      if (listed != claim.witnesses.end()) {
        RC_ASSERT(encloses(listed->boundary_term, B));
      } else {
        RC_ASSERT(proved_less(B, ball_of(claim.witnesses.back().boundary_term.hi)));
      }
    }
    RC_ASSERT(claim.positive == positive);
    RC_ASSERT(std::ssize(claim.witnesses) == std::min(positive, 100L));
    RC_ASSERT(encloses(claim.max_gap, gap));
  });
}

TEST_CASE("what the cheap bounds cannot rank is ranked by Arb") {
  grid::Shortlist list(
      2, 30, [](const State& state) { return 1 + ldexp(Ball(state[0] * 7919 % 100'003), -80); });
  for (long k = 0; k < 3000; ++k) {
    State wide(100);
    wide[0] = k;
    list.offer(wide, 1, 1 + 1e-15);
  }
  std::vector<long> keys;
  for (long k = 0; k < 3000; ++k) keys.push_back(k * 7919 % 100'003);
  std::ranges::sort(keys, std::greater{});
  REQUIRE(list.leaders().size() == 2);
  CHECK(list.leaders()[0].state[0] * 7919 % 100'003 == keys[0]);
  CHECK(list.leaders()[1].state[0] * 7919 % 100'003 == keys[1]);
}

TEST_CASE("a hopeless radius is refused with its state count") {
  const System system = example("benchmark");
  CHECK_THROWS_WITH(prove_drift_grid(system, 100), Catch::Contains("46897636623981 states"));
  CHECK_THROWS_WITH(prove_obstruction(system, 100), Catch::Contains("limit"));
  CHECK_THROWS_WITH(prove_drift_grid(make_system("5", "8"), 100'001),
                    Catch::Contains("limit of radius"));
}

TEST_CASE("the default radius falls as servers are added") {
  System many = make_system("700", "1");
  for (int i = 1; i < 1000; ++i) many.service_rates.emplace_back(1 + Rational(i) / 1000);
  const Certificate certificate = certify(many);
  CHECK(certificate.drift_grid.value().states == 1001);
  CHECK(certificate.obstruction.value().radius == 0);
  CHECK(certify(example("three-server")).drift_grid.value().radius == 30);
}
