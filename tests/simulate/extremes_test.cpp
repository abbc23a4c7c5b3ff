#include "driftcert/error.hpp"
#include "fixtures.hpp"

namespace driftcert::testing {
namespace {

std::string warnings_of(const System& system, const std::string& policy,
                        const SimulationOptions& options) {
  std::string text;
  for (const std::string& warning : result_of(system, policy, options).warnings) text += warning;
  return text;
}

}  // namespace

TEST_CASE("a huge alpha routes as its limit does") {
  // With gamma = 0, beta = c = 1 the limit is JSSQ, ties included.
  const int servers = GENERATE(5, 70);
  System system = graded_system(servers, Rational(9, 10));
  for (const long exponent : {4, 9, 16}) {
    system.policy = {power_of_ten(exponent), 1, 0, 1, {}};
    const auto pair = policies(system, {"reflected-uas", "jssq"});
    const Simulation simulation = simulate(system, pair, lasting(2000.0 / servers, 8));
    CHECK(simulation.results[0].server_means == simulation.results[1].server_means);
  }
}

TEST_CASE("weights far below the range of a double still route") {
  const System system = make_system("2", "1,1.5", "2000,0.85,0.5,3");
  const PolicyResult result = result_of(system, "reflected-uas", lasting(20000));
  CHECK(result.utilisation[0].value + 1.5 * result.utilisation[1].value == Approx(2).epsilon(0.01));
  CHECK(result.mean_queue.value > 4);
  CHECK(result.mean_queue.value < 6);
}

TEST_CASE("a tiny alpha routes by the rates alone") {
  const System system = make_system("1.5", "1,2", "1e-300,1,1,0");
  check_estimate(result_of(system, "reflected-uas", lasting(10000)).mean_queue, 2, 0.03);
}

TEST_CASE("very long queues drain at the spare capacity, and stay balanced") {
  const System system = make_system("1", "1,2", "1e16,1,1,1");
  for (const Policy& policy : policies(system, {"reflected-uas", "jssq"})) {
    const State end =
        sample_paths(system, policy, {{500'000'000, 1'000'000'000}}, 1, 100'000, 1)[0][0];
    CHECK(1.5e9 - static_cast<double>(end[0] + end[1]) == Approx(50'000).epsilon(0.03));
    CHECK(std::abs(2 * end[0] - end[1]) < 100);
  }
}

TEST_CASE("rates spread a millionfold keep their shares") {
  const System system = make_system("500000.5", "1,1000000");
  const PolicyResult result = result_of(system, "jssq", lasting(0.05));
  check_estimate(result.server_means[1], 1, 0.03);
  CHECK(result.server_means[0].value == 0);
  CHECK_THAT(result.warnings.at(0), Catch::Contains("too short"));
}

TEST_CASE("instability is decided exactly") {
  const auto is_unstable = [](const System& system, const std::string& policy) {
    return warnings_of(system, policy, lasting(1, 2)).starts_with("unstable");
  };
  CHECK(is_unstable(example("benchmark"), "uniform"));
  CHECK_FALSE(is_unstable(example("benchmark"), "proportional"));
  CHECK_FALSE(is_unstable(example("benchmark"), "power-of-d"));
  CHECK(is_unstable(make_system("0.3", "0.1,1,1"), "uniform"));
  CHECK_FALSE(is_unstable(make_system("0.29999999999999999999", "0.1,1,1"), "uniform"));
  // One sample in three holds both slow servers.
  CHECK(is_unstable(make_system("6", "1,10,1"), "power-of-d"));
  CHECK_FALSE(is_unstable(make_system("5.99999999999999999999", "1,10,1"), "power-of-d"));
  CHECK_FALSE(is_unstable(make_system("11.9", "1,10,1"), "power-of-3"));
}

TEST_CASE("a short run is warned of, and a long one is not") {
  const System heavy = example("heavy-5");
  CHECK_THAT(warnings_of(heavy, "jssq", lasting(500)), Catch::Contains("run is too short"));
  CHECK(warnings_of(heavy, "jssq", lasting(10000)).empty());
  SimulationOptions cold = lasting(10000);
  cold.warmup = 0;
  CHECK_THAT(warnings_of(heavy, "jssq", cold), Catch::Contains("warm-up is too short"));
  const System critical = make_system("0.29999999999999999999", "0.1,0.2");
  CHECK_THAT(warnings_of(critical, "reflected-uas", lasting(1e5)), Catch::Contains("too short"));
  // Stable, but only once the slow server holds thousands of jobs.
  const System soft = make_system("3", "1,10", "1e-4,1,0,0");
  CHECK_THAT(warnings_of(soft, "reflected-uas", lasting(2000)), Catch::Contains("still moved"));
}

TEST_CASE("the library refuses what it cannot run") {
  const System system = example("asymmetric-2");
  const Policy jsq = find_policy("jsq", system);
  CHECK_THROWS_AS(simulate(system, {}), InputError);
  CHECK_THROWS_AS(simulate(System{}, {jsq}), InputError);
  CHECK_THROWS_AS(simulate(system, {jsq}, lasting(1, 1)), InputError);
  CHECK_THROWS_AS(simulate(system, {jsq}, lasting(std::nan(""))), InputError);
  CHECK_THROWS_AS(simulate(system, {{"p", Rule::power_of_d, {}, 3}}), InputError);
  CHECK_THROWS_AS(simulate(system, {{"p", Rule::weighted_softmax, {-1, 1, 1, 1, {}}}}), InputError);
  CHECK_THROWS_AS(sample_paths(system, jsq, {{1}}, 1, 1, 1), InputError);
  CHECK_THROWS_AS(sample_paths(system, jsq, {{1, -1}}, 1, 1, 1), InputError);
}

}  // namespace driftcert::testing
