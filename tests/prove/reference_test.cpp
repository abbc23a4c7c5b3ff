#include <algorithm>

#include "prove/prove_support.hpp"

// The expected values were computed apart from the product, in 60-digit floating point.

using namespace driftcert;
using namespace driftcert::testing;
using Text = std::string;

TEST_CASE("the benchmark's equilibrium and constants have their reference digits") {
  const System system = example("benchmark");
  const EquilibriumClaim equilibrium = prove_equilibrium(system, 40);
  const ConstantsClaim constants = prove_constants(system, 40);
  CHECK(matches(equilibrium.K, "0.00029632296885526138907591903479439"));
  CHECK(matches(equilibrium.q[5], "0.059043462218626200370073132751996"));
  CHECK(matches(equilibrium.q[9], "0.28227269674162804059790961584119"));
  CHECK(matches(constants.C1, "0.80821017890066017395466296957408"));
  CHECK(matches(constants.epsilon, "0.21280584286945258029275148585402"));
  CHECK(matches(constants.R, "24.338674222172491312412337535626"));
}

TEST_CASE("the paper's equilibria") {
  const auto [name, K, active, epsilon, R] = GENERATE(table<Text, Text, int, Text, Text>({
      {"benchmark", "2.9632296886e-4", 5, "0.2128058429", "24.33867422"},
      {"benchmark-uas", "3.4460846568e-4", 6, "0.2000000000", "38.01851315"},
      {"symmetric-4", "5.6749912203e-5", 0, "0.2000000000", "3.82180710"},
      {"heavy-5", "9.0799859525e-5", 4, "0.0559461870", "11.40780040"},
      {"light-3", "0.1073973831", 0, "0.9668507103", "2.79151883"},
  }));
  const EquilibriumClaim equilibrium = prove_equilibrium(example(name));
  CHECK(matches(equilibrium.K, K));
  CHECK(std::ranges::count(equilibrium.status, ServerStatus::active) == active);
  CHECK(std::ranges::count(equilibrium.status, ServerStatus::undecided) == 0);
  CHECK(matches(prove_constants(example(name)).epsilon, epsilon));
  CHECK(matches(prove_constants(example(name)).R, R));
}

TEST_CASE("the tight R") {
  const auto [name, R] = GENERATE(table<Text, Text>({{"benchmark", "9.327972"},
                                                     {"benchmark-uas", "9.480579"},
                                                     {"heavy-5", "5.362652"},
                                                     {"light-3", "2.115567"},
                                                     {"symmetric-2", "1.800000"},
                                                     {"asymmetric-2", "1.896423"},
                                                     {"three-server", "2.852867"},
                                                     {"symmetric-2-uas", "1.800000"}}));
  const DriftLatticeClaim claim = prove_drift_lattice(example(name));
  CHECK(matches({claim.R, claim.R}, R));
}

TEST_CASE("the benchmark's tight R has little slack") {
  const DriftLatticeClaim claim = prove_drift_lattice(example("benchmark"));
  CHECK(approximate(claim.epsilon) >= 0.2128);
  REQUIRE(claim.near_state);
  CHECK(approximate(claim.near_state->drift.lo) >= 8.664);
}

TEST_CASE("the paper's drift grids") {
  const auto [name, states, worst] =
      GENERATE(table<Text, long, Text>({{"symmetric-2", 496, "-0.05545177444"},
                                        {"asymmetric-2", 496, "-1.01740263"},
                                        {"three-server", 5456, "-1.601043098"},
                                        {"symmetric-2-uas", 496, "-0.1109035489"}}));
  const DriftGridClaim claim = prove_drift_grid(example(name), 30);
  CHECK(claim.states == states);
  CHECK(claim.violations == 0);
  CHECK(matches(claim.worst_residual, worst));
}

TEST_CASE("the benchmark's grid of radius 30", "[slow]") {
  const DriftGridClaim claim = prove_drift_grid(example("benchmark"), 30);
  CHECK(claim.states == 847'660'528);
  CHECK(matches(claim.worst_residual, "-17.887039956"));
}

TEST_CASE("the paper's obstruction audits") {
  const auto [name, states, positive, gap] =
      GENERATE(table<Text, long, long, Text>({{"symmetric-2", 31, 1, "1.5112772"},
                                              {"asymmetric-2", 31, 0, "3.6808671"},
                                              {"three-server", 361, 0, "8.8256542"}}));
  const ObstructionClaim claim = prove_obstruction(example(name), 15);
  CHECK(claim.boundary_states == states);
  CHECK(claim.positive == positive);
  CHECK(std::ssize(claim.witnesses) == positive);
  CHECK(claim.undecided == 0);
  CHECK(matches(claim.max_gap, gap));
  CHECK(find_interior_witness(example(name)).has_value());
}

TEST_CASE("values at single states") {
  const System benchmark = example("benchmark");
  CHECK(matches(evaluate_state(benchmark, {3, 4, 5, 6, 7, 8, 9, 10, 11, 12}).residual,
                "-15.6744920018"));
  CHECK(matches(evaluate_state(benchmark, {0, 1, 1, 1, 1, 1, 1, 1, 1, 1}).boundary_term,
                "0.0933029353434"));
  CHECK(matches(find_interior_witness(benchmark).value().LH, "46.46787824"));
  CHECK(matches(evaluate_state(example("symmetric-2"), {0, 0}).boundary_term, "0.3200000000"));
  CHECK(matches(evaluate_state(example("asymmetric-2"), {2, 4}).LH, "3.9518781"));
  CHECK_THROWS_WITH(evaluate_state(benchmark, {1}), Catch::Contains("10 queue lengths"));
}

TEST_CASE("a load that doubles cannot tell from 1") {
  const Certificate certificate = certify(make_system("0.29999999999999999999", "0.1,0.2"));
  CHECK(matches(certificate.constants.value().epsilon, "2.526121501e-20"));
  const Text slope = certificate.drift_lattice.value().epsilon;
  CHECK(matches({slope, slope}, "2.526121501e-20"));
}

TEST_CASE("a K* far below the smallest double") {
  const EquilibriumClaim sharp = prove_equilibrium(make_system("2", "1,1.5", "2000,0.85,0.5,3"));
  CHECK(matches(sharp.K, "3.42088579883e-2606"));
  CHECK(matches(sharp.q[1], "1.233835442"));
  CHECK(matches(prove_equilibrium(make_system("2.4", "1,2", "1e9,1,1,1")).K,
                "3.1238356798e-434294482"));
}

TEST_CASE("an exact tie between K* and a threshold ends, and is never called active") {
  const EquilibriumClaim claim = prove_equilibrium(make_system("2.5", "1,2", "1,1,2,0"));
  CHECK(matches(claim.K, "2.00000000000000000000000000000"));
  CHECK(claim.status[1] != ServerStatus::active);
  CHECK(claim.q[1].lo == "0");
  CHECK(approximate(claim.q[1].hi) < 1e-300);
}

TEST_CASE("a witness far below the smallest double counts") {
  const ObstructionClaim claim = prove_obstruction(make_system("3", "1,4", "2000,1,1,1"), 15);
  CHECK(claim.positive == 19);
  const auto tiny = std::ranges::find(claim.witnesses, State{0, 1}, &Witness::state);
  REQUIRE(tiny != claim.witnesses.end());
  CHECK(matches(tiny->boundary_term, "3.807e-435"));
}

TEST_CASE("a boundary term of exactly zero is no witness") {
  const ObstructionClaim claim = prove_obstruction(make_system("3", "1,3", "1,1,0,0"), 0);
  CHECK(claim.positive == 0);
  CHECK(claim.undecided == 1);
}

TEST_CASE("a boundary term that survives only a deep cancellation is signed") {
  // B(0, k) = B(k, 0) is about exp(-1e9 k), the difference of two numbers near 1.
  const ObstructionClaim claim = prove_obstruction(make_system("1", "1,1", "1e9,1,1,0"), 3);
  CHECK(claim.positive == 7);
}

TEST_CASE("one server") {
  const Certificate certificate = certify(make_system("5", "8"));
  CHECK(certificate.equilibrium.value().q[0] == Bracket{"0", "0"});
  CHECK(certificate.constants.value().C1 == Bracket{"0", "0"});
  CHECK(certificate.drift_grid.value().worst_residual == Bracket{"0", "0"});
  CHECK(approximate(certificate.drift_lattice.value().mean_bound) == Approx(13.0 / 6));
}
