#include "driftcert/flow.hpp"

#include <algorithm>
#include <catch2/catch.hpp>
#include <cmath>
#include <random>

#include "driftcert/certify.hpp"
#include "driftcert/error.hpp"
#include "support/support.hpp"

using namespace driftcert;
using testing::example;
using testing::make_system;

namespace {

const std::string benchmark_rates = "0.5,0.7,0.9,1.1,1.3,1.5,1.7,1.9,2.1,2.3";

FlowResult flow_from(const System& system, std::vector<Point> starts, bool record = false) {
  return flow(system, {std::move(starts), record, {}});
}

void check_reaches_equilibrium(const System& system, const FlowResult& result) {
  const EquilibriumClaim equilibrium = prove_equilibrium(system);
  CHECK(converged(result, equilibrium));
  CHECK(result.monotone);
  CHECK(discrepancy(result, equilibrium) <=
        1e-12 * std::max(1.0, std::ranges::max(result.terminal)));
}

/// Projected explicit Euler with tiny steps, straight from the definition.
Point plain_euler(const System& system, Point q, double time) {
  const Parameters& policy = system.policy;
  const int steps = static_cast<int>(time / 1e-4) + 1;
  Point weights(q.size());
  for (int step = 0; step < steps; ++step) {
    double total = 0;
    for (std::size_t i = 0; i < q.size(); ++i) {
      const double mu = system.service_rates[i].get_d();
      const double energy = (q[i] + policy.c.get_d()) / std::pow(mu, policy.beta.get_d());
      weights[i] = std::pow(mu, policy.gamma.get_d()) * std::exp(-policy.alpha.get_d() * energy);
      total += weights[i];
    }
    for (std::size_t i = 0; i < q.size(); ++i) {
      const double speed =
          system.arrival_rate.get_d() * weights[i] / total - system.service_rates[i].get_d();
      q[i] = std::max(0.0, q[i] + speed * time / steps);
    }
  }
  return q;
}

}  // namespace

TEST_CASE("the paper's five systems end within 1e-12 of q*") {
  const auto [name, active] = GENERATE(table<std::string, std::size_t>({{"benchmark", 5},
                                                                        {"benchmark-uas", 6},
                                                                        {"symmetric-4", 0},
                                                                        {"heavy-5", 4},
                                                                        {"light-3", 0}}));
  CAPTURE(name);
  const System system = example(name);
  const FlowResult result = flow(system);
  check_reaches_equilibrium(system, result);
  CHECK(result.trajectories.size() == system.size() + 24);
  CHECK(result.diameter < 1e-12);
  CHECK(result.residual < 1e-12);
  CHECK(result.active.size() == active);
  if (name == "benchmark") CHECK(std::abs(result.terminal[9] - 0.28227269674162804) < 1e-14);
}

TEST_CASE("stiff, heavy and oddly scaled systems reach q*") {
  const System system =
      GENERATE(make_system("11.2", benchmark_rates, "2000,0.85,0.5,0.5"),
               make_system("2", "1,1.5", "2000,0.85,0.5,3"), make_system("2.4", "1,2", "1e9,1,1,1"),
               make_system("2.4", "1,2", "4e16,1,1,1"), make_system("2.4", "1,2", "1e-9,1,0,1"),
               make_system("0.29999999999999999999", "0.1,0.2"), make_system("2.4e6", "1e6,2e6"),
               make_system("2.4e-9", "1e-9,2e-9"), make_system("2.5", "1,2", "1,1,2,0"),
               make_system("5", "8"),
               // One server can just carry the load, and drains at a speed of 1e-58.
               make_system("3", "1,3", "200,1,1,1"));
  CAPTURE(system.arrival_rate, system.policy.alpha);
  check_reaches_equilibrium(system, flow(system));
}

TEST_CASE("random systems reach q* with H falling") {
  std::mt19937 generator(7);
  const auto between = [&](double low, double high) {
    return low + (high - low) * std::ldexp(static_cast<double>(generator()), -32);
  };
  const auto decades = [&](double low, double high) {
    return short_decimal(std::pow(10, between(low, high)), 3);
  };
  for (int trial = 0; trial < 60; ++trial) {
    System system;
    Point start;
    for (int i = 0; i <= trial % 6; ++i) {
      system.service_rates.push_back(decades(-1, 1));
      start.push_back(between(0, 40));
    }
    system.arrival_rate = system.capacity() * (1 - decades(trial % 4 == 0 ? -20 : -2, -0.1));
    system.policy = {
        decades(-2, 9), decades(-1, 0.3), short_decimal(between(-2, 2), 2), decades(-2, 0.5), {}};
    CAPTURE(trial);
    check_reaches_equilibrium(system, flow_from(system, {start, Point(start.size(), 0)}));
  }
}

TEST_CASE("a thousand servers reach q*", "[slow]") {
  System system;
  for (int i = 0; i < 1000; ++i) system.service_rates.push_back(short_decimal(0.5 + i / 500.0, 6));
  system.arrival_rate = system.capacity() * 4 / 5;
  check_reaches_equilibrium(system, flow_from(system, {Point(1000, 1)}));
}

TEST_CASE("the recorded path is the ODE's, not only its end") {
  const System system = example("three-server");
  const auto samples = flow_from(system, {{3, 0, 1}}, true).trajectories[0].samples;
  Point q{3, 0, 1};
  std::size_t k = 1;
  for (; samples[k].time < 8; ++k) {
    q = plain_euler(system, q, samples[k].time - samples[k - 1].time);
    for (std::size_t i = 0; i < 3; ++i) CHECK(samples[k].q[i] == Approx(q[i]).margin(3e-4));
  }
  CHECK(k > 30);
}

TEST_CASE("H is recorded in the system's own units") {
  // H(q) = q1 + q2 + (1.6 / 20) log W, and W = 2 exp(-20 (q + 0.5)) where both queues are q.
  const auto samples = flow_from(example("symmetric-2"), {{1, 1}}, true).trajectories[0].samples;
  CHECK(samples.front().potential == Approx(2 + 0.08 * (std::log(2) - 30)));
  CHECK(samples.back().potential == Approx(0.08 * (std::log(2) - 10)));
}

TEST_CASE("a trajectory that needs a time of 1e579 is reported as not settled") {
  const System system = make_system("3", "1,3", "2000,1,1,1");
  const FlowResult result = flow_from(system, {{0, 0}, {5, 5}});
  CHECK(result.trajectories[0].settled);
  CHECK_FALSE(result.settled);
  CHECK_FALSE(converged(result, prove_equilibrium(system)));
  CHECK(result.diameter > 1);
}

TEST_CASE("rest at another system's equilibrium is not convergence") {
  const FlowResult result = flow_from(example("benchmark"), {Point(10, 1)});
  CHECK(result.settled);
  CHECK_FALSE(converged(result, prove_equilibrium(example("benchmark-uas"))));
}

TEST_CASE("the bank holds the published starts") {
  const auto bank = multi_start_bank(3);
  const std::vector<Point> fixed{{0, 0, 0},   {1, 1, 1},   {50, 50, 50}, {100, 0, 0},
                                 {0, 100, 0}, {0, 0, 100}, {30, 0.5, 30}};
  REQUIRE(bank.size() == 27);
  CHECK(std::vector(bank.begin(), bank.begin() + 7) == fixed);
  CHECK(multi_start_bank(128).size() == 152);
  CHECK(multi_start_bank(20000).size() == 26);
}

TEST_CASE("flow refuses what it cannot follow") {
  const System system = example("asymmetric-2");
  CHECK_THROWS_WITH(flow_from(system, {{1, 2, 3}}), Catch::Contains("2 servers, not 3"));
  CHECK_THROWS_WITH(flow_from(system, {{1, -2}}), Catch::Contains("-2"));
  CHECK_THROWS_AS(flow_from(system, {{1, std::nan("")}}), InputError);
  CHECK_THROWS_WITH(flow(make_system("2.4", "1,2", "1e-200,1,1,1")), Catch::Contains("1e-100"));
  CHECK_THROWS_WITH(scaling_gap(system, {0, 0}), Catch::Contains("longest queue"));
}

TEST_CASE("scaled runs approach the fluid limit and not the ODE") {
  const ScalingGap gap = scaling_gap(example("benchmark"));
  REQUIRE(gap.runs.size() == 5);
  CHECK(gap.runs[0].softness > 0.2);
  CHECK(gap.runs[1].softness < 1e-3);
  CHECK(gap.runs[4].probabilities[9] == 1);
  // The fluid drains to zero, while the ODE stops at q*.
  CHECK(std::ranges::max(gap.fluid.back()) < 1e-6);
  CHECK(gap.ode.back()[9] == Approx(0.28227).margin(0.01));
  CHECK(gap.runs[4].distance_to_fluid < 0.06);
  CHECK(gap.runs[4].distance_to_fluid < gap.runs[1].distance_to_fluid / 4);
  CHECK(gap.runs[4].distance_to_ode > 0.25);
}

TEST_CASE("the fluid of equal servers drains at the spare capacity") {
  const ScalingGap gap = scaling_gap(example("symmetric-2"), {1, 1});
  for (std::size_t k = 0; k < gap.times.size(); ++k) {
    CHECK(gap.fluid[k][0] == Approx(std::max(0.0, 1 - 0.2 * gap.times[k])).margin(1e-4));
  }
}
