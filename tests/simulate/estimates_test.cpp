#include <cmath>

#include "fixtures.hpp"

namespace driftcert::testing {

TEST_CASE("one server is an M/M/1 queue under every policy") {
  const System system = make_system("5", "8");
  const auto all = policies(system, {"reflected-uas", "uas", "softmax", "jssq", "jsq", "power-of-d",
                                     "proportional", "uniform"});
  const Simulation simulation = simulate(system, all, lasting(4000));
  const PolicyResult& first = simulation.results.front();
  check_estimate(first.mean_queue, 5.0 / 3, 0.03);
  check_estimate(first.sojourn, 1.0 / 3, 0.03);
  check_estimate(first.utilisation[0], 0.625, 0.015);
  CHECK(first.gini == Estimate{});
  // P(Q <= n) = 1 - 0.625^(n + 1).
  CHECK(first.quantiles[0].jobs.value == 1);
  CHECK(first.quantiles[1].jobs.value == 4);
  const std::vector<double> quantiles{1, 4, 9, 14};
  for (std::size_t k = 0; k < quantiles.size(); ++k) {
    CHECK(first.quantiles[k].jobs.low <= quantiles[k]);
    CHECK(first.quantiles[k].jobs.high >= quantiles[k]);
    CHECK(margin(first.quantiles[k].jobs) <= 2);
  }
  // The policies see the same random numbers, and here they have no choice to make.
  CHECK(simulation.differences.size() == 28);
  for (const Difference& difference : simulation.differences)
    CHECK(difference.mean_queue == Estimate{});
}

TEST_CASE("events are the arrivals and departures, without the idle steps") {
  const PolicyResult result = result_of(example("light-3"), "jsq", lasting(5000));
  CHECK(static_cast<double>(result.events) == Approx(2 * 2 * 5000 * 32).epsilon(0.01));
}

TEST_CASE("blind policies give independent M/M/1 queues") {
  const System benchmark = example("benchmark");
  const PolicyResult proportional = result_of(benchmark, "proportional", lasting(12000));
  check_estimate(proportional.mean_queue, 40, 0.02);
  for (const Estimate& busy : proportional.utilisation) check_estimate(busy, 0.8, 0.015);

  const System system = make_system("1.5", "1,3");
  for (const std::string name : {"uniform", "power-of-1"}) {
    const PolicyResult result = result_of(system, name, lasting(20000));
    check_estimate(result.server_means[0], 3, 0.03);
    check_estimate(result.server_means[1], 1.0 / 3, 0.03);
    check_estimate(result.gini, 0.4, 0.01);
  }
}

TEST_CASE("small systems match the sparse solves", "[slow]") {
  const auto [name, policy, mean] = GENERATE(table<std::string, std::string, double>({
      {"symmetric-2", "reflected-uas", 4.72917859},
      {"symmetric-2", "jssq", 4.72917859},
      {"symmetric-2", "softmax", 4.72917859},
      {"asymmetric-2", "reflected-uas", 4.65988645},
      {"asymmetric-2", "jssq", 4.74756616},
      {"asymmetric-2", "jsq", 5.02060600},
      {"asymmetric-2", "power-of-d", 5.02060600},
      {"three-server", "reflected-uas", 5.34897071},
      {"three-server", "jssq", 5.42820073},
      {"three-server", "jsq", 5.707438},
      {"three-server", "power-of-3", 5.707438},
  }));
  CAPTURE(name, policy);
  const System system = example(name);
  const double time = 2.4e5 / system.capacity().get_d();
  check_estimate(result_of(system, policy, lasting(time, 64)).mean_queue, mean, 0.006);
}

TEST_CASE("the benchmark matches the long reference run", "[slow]") {
  const System system = example("benchmark");
  const Simulation simulation =
      simulate(system, policies(system, {"reflected-uas", "jssq", "jsq", "uas"}), lasting(4e4, 64));
  const std::vector<double> means{10.029, 10.993, 11.781, 11.466};
  const std::vector<double> ginis{0.1741, 0.3222, 0.0737, 0.3286};
  for (std::size_t k = 0; k < means.size(); ++k) {
    check_estimate(simulation.results[k].mean_queue, means[k], 0.003);
    check_estimate(simulation.results[k].gini, ginis[k], 0.005);
    CHECK(simulation.results[k].warnings.empty());
  }
  // Ties sent to the fastest server would make this 1.03.
  const Difference& jssq = simulation.differences.front();
  CHECK(jssq.mean_queue.value == Approx(0.964).margin(0.012));
  CHECK(margin(jssq.mean_queue) < margin(simulation.results[0].mean_queue) / 2);
}

TEST_CASE("power-of-2 on many equal servers nears its mean-field limit", "[slow]") {
  System system;
  system.service_rates.assign(1000, 1);
  system.arrival_rate = 700;
  double limit = 0;
  for (int k = 1; k < 10; ++k) limit += std::pow(0.7, std::exp2(k) - 1);
  const PolicyResult result = result_of(system, "power-of-d", lasting(400, 16));
  check_estimate(result.mean_queue, 1000 * limit, 0.01);
  CHECK(result.gini == Estimate{});
}

TEST_CASE("the tree conserves work on a system too large for the vector kernel") {
  const System system = graded_system(100, Rational(4, 5));
  for (const std::string policy : {"reflected-uas", "jssq"}) {
    const PolicyResult result = result_of(system, policy, lasting(200, 8));
    double served = 0;
    for (std::size_t i = 0; i < system.size(); ++i) {
      served += result.utilisation[i].value * system.service_rates[i].get_d();
    }
    CHECK(served == Approx(system.arrival_rate.get_d()).epsilon(0.01));
    // Blind routing would hold 400 jobs.
    CHECK(result.mean_queue.value < 110);
  }
}

TEST_CASE("95 % intervals cover about 95 % of the time", "[slow]") {
  const System system = example("asymmetric-2");
  const System split = make_system("1.5", "1,3");
  constexpr int trials = 400;
  std::vector<int> covered(4);
  int quantiles_covered = 0;
  const auto count = [&](std::size_t kind, const Estimate& estimate, double truth) {
    covered[kind] += static_cast<int>(estimate.low <= truth && truth <= estimate.high);
  };
  SimulationOptions options = lasting(3000, 16);
  for (int first = 0; first < trials; first += 100) {
    options.seeds.clear();
    for (int seed = first; seed < first + 100; ++seed) options.seeds.push_back(seed);
    const auto pairs = simulate(system, policies(system, {"reflected-uas", "jsq"}), options);
    for (const Findings& block : pairs.blocks) {
      count(0, block.results[0].mean_queue, 4.65988645);
      count(1, block.differences[0].mean_queue, 5.02060600 - 4.65988645);
    }
    const auto blind = simulate(split, policies(split, {"uniform"}), options);
    for (const Findings& block : blind.blocks) {
      count(2, block.results[0].gini, 0.4);
      count(3, block.results[0].utilisation[0], 0.75);
      // Summing the two geometric laws gives P(|Q| > n) = (27 * 0.75^n - 0.25^n) / 32.
      const Estimate& tail = block.results[0].quantiles[2].jobs;
      quantiles_covered += static_cast<int>(tail.low <= 16 && 16 <= tail.high && margin(tail) < 8);
    }
  }
  // 380 is expected, with a standard deviation of 4.4.
  for (const int hits : covered) CHECK(std::abs(hits - 380) <= 13);
  // A quantile is a whole number, so its interval errs on the safe side.
  CHECK(quantiles_covered >= 367);
}

TEST_CASE("a neural correction steers the routing") {
  // The correction is 0.5 at the fast server and -0.5 at the slow one.
  System system = make_system("0.5", "1,2", "1e-9,1,0,0");
  system.policy.correction = Correction{1'000'000'000, {{{{1, 0, 0}}, {0}}}};
  const PolicyResult result = result_of(system, "reflected-uas", lasting(12000, 16));
  const double to_slow = 1 / (1 + std::exp(-1));
  check_estimate(result.utilisation[0], 0.5 * to_slow, 0.04);
  check_estimate(result.utilisation[1], 0.5 * (1 - to_slow) / 2, 0.1);
}

}  // namespace driftcert::testing
