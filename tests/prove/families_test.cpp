#include "prove/definitions.hpp"
#include "prove/prove_support.hpp"
#include "prove/random_systems.hpp"

using namespace driftcert;
using namespace driftcert::testing;

namespace {

/// A corner of the box half of the time, else a point inside it.
System member_of_box(System system, const Rational& tolerance) {
  const bool corner = draw(0, 1) == 0;
  const auto move = [&](Rational& rate) {
    rate *= 1 + tolerance * (corner ? 200 * draw(0, 1) - 100 : draw(-100, 100)) / 100;
  };
  move(system.arrival_rate);
  for (Rational& rate : system.service_rates) move(rate);
  return system;
}

bool covers(const Bracket& outer, const Bracket& inner) {
  return !proved_less(ball_of(inner.lo), ball_of(outer.lo)) &&
         !proved_less(ball_of(outer.hi), ball_of(inner.hi));
}

}  // namespace

TEST_CASE("the whole-lattice claim") {
  rc::prop("it holds at the near state and at random ones, and is no worse than the paper's", [] {
    const Precision precision(512);
    const System system = random_system(6, 8);
    const DriftLatticeClaim claim = prove_drift_lattice(system);
    const ConstantsClaim paper = prove_constants(system);
    const Definitions defined(system);
    const Ball slope = ball_of(claim.epsilon);
    const NearState& near = claim.near_state.value();
    RC_ASSERT(encloses(near.drift, defined.drift(near.state, slope)));
    for (const State& state : {near.state, random_state(system), random_state(system, 100'000)}) {
      RC_ASSERT(proved_less(defined.drift(state, slope), ball_of(claim.R)));
    }
    RC_ASSERT(approximate(claim.R) <= approximate(paper.R) * (1 + 1e-13));
    RC_ASSERT(approximate(claim.epsilon) >= approximate(paper.epsilon) * (1 - 1e-13));
    RC_ASSERT(parse_number(claim.mean_bound) * parse_number(claim.epsilon) >=
              parse_number(claim.R));
  });
}

TEST_CASE("a tolerance") {
  rc::prop("the claims cover systems in the box, corners included", [] {
    const Precision precision(512);
    const System centre = random_system(4, 2);
    CertifyOptions options;
    options.tolerance = (1 - centre.load()) / (1 + centre.load()) * draw(1, 99) / 200;
    const Certificate box = certify(centre, options);
    const DriftLatticeClaim& lattice = box.drift_lattice.value();
    for (int sample = 0; sample < 4; ++sample) {
      const System member = member_of_box(centre, *options.tolerance);
      const EquilibriumClaim equilibrium = prove_equilibrium(member, 60);
      const ConstantsClaim constants = prove_constants(member, 60);
      RC_ASSERT(covers(box.equilibrium.value().K, equilibrium.K));
      RC_ASSERT(covers(box.equilibrium->log_K, equilibrium.log_K));
      for (std::size_t i = 0; i < member.size(); ++i) {
        RC_ASSERT(covers(box.equilibrium->q[i], equilibrium.q[i]));
        const ServerStatus status = box.equilibrium->status[i];
        RC_ASSERT(status == ServerStatus::undecided || status == equilibrium.status[i]);
      }
      RC_ASSERT(covers(box.constants.value().C1, constants.C1));
      RC_ASSERT(covers(box.constants->epsilon, constants.epsilon));
      RC_ASSERT(covers(box.constants->R, constants.R));
      for (const State& state :
           {prove_drift_lattice(member).near_state.value().state, random_state(member, 100'000)}) {
        RC_ASSERT(proved_less(Definitions(member).drift(state, ball_of(lattice.epsilon)),
                              ball_of(lattice.R)));
      }
    }
  });
}

TEST_CASE("the bracket of K* over a box is attained at its corners") {
  const Bracket box = prove_equilibrium(make_system("2.4", "1,2"), 30, Rational(1, 50)).K;
  CHECK(box.lo == prove_equilibrium(make_system("2.448", "0.98,1.96")).K.lo);
  CHECK(box.hi == prove_equilibrium(make_system("2.352", "1.02,2.04")).K.hi);
}

TEST_CASE("a box with an overloaded system names the largest tolerance, which then works") {
  const System system = example("benchmark");
  CHECK_THROWS_WITH(prove_constants(system, 30, Rational(1, 9)), Catch::Contains("overloaded") &&
                                                                     Catch::Contains("1/9") &&
                                                                     Catch::EndsWith("0.111111"));
  CHECK(approximate(prove_drift_lattice(system, 30, parse_number("0.111111")).epsilon) > 0);
  CHECK_THROWS_WITH(prove_constants(system, 30, -1), Catch::Contains("negative"));
}

TEST_CASE("a bounded correction adds 2 delta to C1 and 2 lambda delta to R") {
  System system = example("benchmark");
  system.policy.correction = {Rational(1, 20), {}};
  const Certificate certificate = certify(system);
  CHECK(matches(certificate.constants.value().C1, "0.9082101789"));
  CHECK(matches(certificate.constants->R, "25.45867422"));
  CHECK(approximate(certificate.drift_lattice.value().R) == Approx(9.327972 + 1.12).epsilon(1e-7));
  CHECK_FALSE(
      (certificate.equilibrium || certificate.drift_grid || certificate.drift_lattice->near_state));
  CHECK_THROWS_WITH(prove_drift_grid(system, 1), Catch::Contains("correction"));
}
