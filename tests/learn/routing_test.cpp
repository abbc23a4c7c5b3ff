#include "driftcert/routing.hpp"

#include <catch2/catch.hpp>
#include <cmath>
#include <random>

#include "driftcert/error.hpp"
#include "learn/fixtures.hpp"
#include "support/support.hpp"

using namespace driftcert;
using testing::make_system;
using testing::nudged;
using testing::some_correction;

TEST_CASE("probabilities follow the definition") {
  // The weights are 1 * exp(-2 * 2) and 2 * exp(-2 * 4 / 4).
  const auto p = Router(make_system("3", "1,4", "2,1,0.5,1")).probabilities({1, 3});
  CHECK(p[0] == Approx(1 / (1 + 2 * std::exp(2))).epsilon(1e-14));
  CHECK(p[0] + p[1] == Approx(1).epsilon(1e-15));
}

TEST_CASE("the network is the documented function of its inputs") {
  System system = make_system("3", "1,4", "2,1,0.5,1");
  system.policy.correction = {Rational(1, 2), {{{{1, 2, 3}}, {-1}}}};
  // At (1, 3) the inputs are (-1, 1/2, 2/3) and (1, 1/4, 2/3), so z is 1 and 5/2.
  const double energy_gap = 0.5 * (1.0 / 2 - 5.0 / 7);
  CHECK(Router(system).probabilities({1, 3})[0] ==
        Approx(1 / (1 + 2 * std::exp(2 + 2 * energy_gap))).epsilon(1e-14));
}

TEST_CASE("derivatives match central differences") {
  System system = make_system("3.6", "0.4,1.5,2.5", "1.7,0.85,0.5,0.5");
  const bool neural = GENERATE(false, true);
  if (neural) system.policy.correction = some_correction(Rational(3, 5));
  const State state = GENERATE(State{0, 0, 0}, State{0, 2, 1}, State{2, 7, 11});
  Router router(system);
  REQUIRE(router.parameter_count() == (neural ? 21 : 4));
  const auto derivatives = router.derivatives(state);
  const auto scores = router.scores(state);
  constexpr double h = 1e-6;
  for (std::size_t k = 0; k < router.parameter_count(); ++k) {
    const auto above = Router(system, nudged(system.policy, k, h)).probabilities(state);
    const auto below = Router(system, nudged(system.policy, k, -h)).probabilities(state);
    for (std::size_t i = 0; i < state.size(); ++i) {
      CAPTURE(neural, state, k, i);
      CHECK(derivatives[i][k] == Approx((above[i] - below[i]) / (2 * h)).margin(1e-8));
      CHECK(scores[i][k] == Approx(std::log(above[i] / below[i]) / (2 * h)).margin(1e-8));
    }
  }
}

TEST_CASE("extreme sharpness and long queues stay finite") {
  Router router(make_system("2.4", "1,2", "1e9,1,1,1"));
  CHECK(router.probabilities({1'000'000'000, 5}) == std::vector{0.0, 1.0});
  CHECK(router.probabilities({1, 3})[0] == Approx(1.0 / 3));
  CHECK(router.derivatives({7, 0}) == std::vector(2, std::vector(4, 0.0)));
  // The likelier server's score is minus the other's probability times their difference.
  Router sharp(make_system("2.4", "1,2", "200,1,0,1"));
  CHECK(sharp.scores({0, 0})[1][2] == Approx(std::exp(-100) * std::log(2)));
}

TEST_CASE("no weights move an energy by more than the bound") {
  System system = make_system("3.6", "1,1.5,2", "2,0.85,0.5,0.5");
  Router plain(system);
  std::mt19937 generator(3);
  double largest = 0;
  for (int trial = 0; trial < 100; ++trial) {
    Correction correction = some_correction(Rational(1, 4));
    std::vector<double> weights = network_weights(correction);
    for (double& weight : weights) {
      weight = (generator() % 2 == 0 ? 1 : -1) * std::pow(10, generator() % (trial + 1));
    }
    set_network_weights(correction, weights);
    system.policy.correction = correction;
    const State state{trial % 3, trial % 5, trial % 7};
    const auto p = Router(system).probabilities(state);
    const auto q = plain.probabilities(state);
    const double shift = std::abs(std::log(p[0] / p[2] * q[2] / q[0])) / 2;
    CHECK(shift <= 2 * 0.25 + 1e-12);
    largest = std::max(largest, shift);
  }
  CHECK(largest > 0.49);
}

TEST_CASE("remembered outputs equal fresh ones") {
  System system = make_system("3.6", "1,1.5,2", "0.01,0.85,0.5,0.5");
  system.policy.correction = some_correction(50);
  Router used(system);
  // Totals 16384 apart share their places in the memory.
  for (const std::int64_t jobs : {3, 3 + 16384, 3}) {
    const State state{1, 2, jobs};
    CHECK(used.probabilities(state) == Router(system).probabilities(state));
  }
}

TEST_CASE("a network or a state of the wrong shape is refused") {
  System system = testing::example("three-server");
  const auto with = [&](std::vector<Layer> layers, const Rational& bound = 1) {
    system.policy.correction = {bound, std::move(layers)};
    return Router(system);
  };
  CHECK_THROWS_WITH(with({}), Catch::Contains("one output"));
  CHECK_THROWS_WITH(with({{{{1, 2}}, {0}}}), Catch::Contains("3 inputs"));
  CHECK_THROWS_WITH(with({{{{1, 2, 3}}, {}}}), Catch::Contains("one bias"));
  CHECK_THROWS_WITH(with({{{{1, 2, 3}, {1, 2, 3}}, {0, 0}}}), Catch::Contains("one output"));
  CHECK_THROWS_WITH(with({{{{1e308, 1e308, 1}}, {0}}}), Catch::Contains("limit"));
  CHECK_THROWS_WITH(with({{{{1, 2, 3}}, {0}}}, power_of_ten(20)), Catch::Contains("1e17"));
  Router router = with({{{{1, 2, 3}}, {0}}});
  CHECK_THROWS_AS(router.probabilities({1, 2}), InputError);
  CHECK_THROWS_AS(router.probabilities({1, 2, -1}), InputError);
  Correction correction = some_correction(1);
  CHECK_THROWS_WITH(set_network_weights(correction, std::vector{1.0}),
                    Catch::Contains("17 weights"));
}
