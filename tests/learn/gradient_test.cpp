#include <Eigen/SparseLU>
#include <catch2/catch.hpp>
#include <cmath>

#include "learn/coordinates.hpp"
#include "learn/fixtures.hpp"
#include "learn/forks.hpp"
#include "support/support.hpp"

using namespace driftcert;
using testing::make_system;

namespace {

/// The stationary mean of a two-server system, by a sparse solve with queues cut off at `cut`.
double exact_mean(const System& system, const Parameters& policy, int cut) {
  Router router(system, policy);
  const int count = (cut + 1) * (cut + 1);
  const auto index = [&](const State& state) {
    return static_cast<int>(state[0] * (cut + 1) + state[1]);
  };
  // Row 0 fixes the empty state's weight at 1; the other rows are the balance equations.
  std::vector<Eigen::Triplet<double>> entries{{0, 0, 1}};
  Eigen::VectorXd jobs(count);
  for (int from = 0; from < count; ++from) {
    const State state{from / (cut + 1), from % (cut + 1)};
    jobs[from] = static_cast<double>(state[0] + state[1]);
    const auto move = [&](std::size_t server, int change, double rate) {
      State next = state;
      next[server] += change;
      if (next[server] < 0 || next[server] > cut) return;
      if (index(next) != 0) entries.emplace_back(index(next), from, rate);
      if (from != 0) entries.emplace_back(from, from, -rate);
    };
    for (const std::size_t server : {0, 1}) {
      move(server, 1, system.arrival_rate.get_d() * router.probabilities(state)[server]);
      move(server, -1, system.service_rates[server].get_d());
    }
  }
  Eigen::SparseMatrix<double> balance(count, count);
  balance.setFromTriplets(entries.begin(), entries.end());
  const Eigen::SparseLU<Eigen::SparseMatrix<double>> solver(balance);
  const Eigen::VectorXd weights = solver.solve(Eigen::VectorXd::Unit(count, 0).eval());
  return weights.dot(jobs) / weights.sum();
}

}  // namespace

TEST_CASE("the sparse solve gives the known mean", "[slow]") {
  const System system = testing::example("asymmetric-2");
  CHECK(exact_mean(system, system.policy, 60) == Approx(4.65988645).epsilon(1e-6));
}

TEST_CASE("the estimated gradient is the sparse solve's", "[slow]") {
  System system = make_system("1.8", "1,2", "1.5,0.6,-0.3,0.5");
  const bool neural = GENERATE(false, true);
  if (neural) system.policy.correction = testing::some_correction(1);
  const auto parameters =
      neural ? std::vector<std::size_t>{0, 4, 9, 18} : std::vector<std::size_t>{0, 1, 2, 3};

  constexpr int batches = 16;
  learn::ForkSampler sampler(system, 1);
  std::vector<Eigen::ArrayXd> estimates(parameters.size(), Eigen::ArrayXd::Zero(batches));
  for (int seed = 0; seed < batches; ++seed) {
    const learn::Batch batch = sampler.draw(system.policy, seed);
    const double share = batch.weight / static_cast<double>(batch.forks.size());
    for (std::size_t k = 0; k < parameters.size(); ++k) {
      double sum = 0;
      for (const learn::Fork& fork : batch.forks) sum += fork.cost * fork.score[parameters[k]];
      estimates[k][seed] = share * sum;
    }
  }
  for (std::size_t k = 0; k < parameters.size(); ++k) {
    const auto mean_at = [&](double amount) {
      return exact_mean(system, testing::nudged(system.policy, parameters[k], amount), 24);
    };
    const double exact = (mean_at(1e-4) - mean_at(-1e-4)) / 2e-4;
    const double estimate = estimates[k].mean();
    const double error = std::sqrt((estimates[k] - estimate).square().mean() / (batches - 1));
    CAPTURE(neural, parameters[k], exact, estimate, error);
    CHECK(std::abs(estimate - exact) < 4 * error);
    CHECK(error < 0.03 * std::abs(exact));
  }
}

TEST_CASE("the Jacobian of the scale-free coordinates matches central differences") {
  const learn::Coordinates coordinates(make_system("300", "10,100,700"));
  const Eigen::Vector4d point{1.3, 0.7, 0.2, 0.6};
  const auto values = [&](const Eigen::Vector4d& at) {
    const Parameters policy = coordinates.parameters(at, 15);
    return Eigen::Vector4d{policy.alpha.get_d(), policy.beta.get_d(), policy.gamma.get_d(),
                           policy.c.get_d()};
  };
  for (int k = 0; k < 4; ++k) {
    const Eigen::Vector4d step = 1e-6 * Eigen::Vector4d::Unit(k);
    const Eigen::Vector4d slope = (values(point + step) - values(point - step)) / 2e-6;
    for (int j = 0; j < 4; ++j)
      CHECK(coordinates.jacobian(point)(j, k) == Approx(slope[j]).margin(1e-6));
  }
}

TEST_CASE("every confined point is a valid policy") {
  System system =
      GENERATE(make_system("2.4", "1,2"), make_system("2e-250", "1e-250,2e-250", "1e-250,1,0,0"),
               make_system("2e290", "1e290,2e290"), make_system("1", "1e-12,1e6"));
  const learn::Coordinates coordinates(system);
  for (int corner = 0; corner < 16; ++corner) {
    Eigen::Vector4d point;
    for (int k = 0; k < 4; ++k) point[k] = (corner >> k) % 2 == 0 ? -1e3 : 1e3;
    system.policy = coordinates.parameters(coordinates.confined(point), 3);
    CAPTURE(system.arrival_rate.get_d(), corner);
    CHECK_NOTHROW(validate(system));
  }
}
