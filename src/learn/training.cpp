#include "learn/training.hpp"

#include <fmt/core.h>

#include <Eigen/Cholesky>
#include <algorithm>
#include <cmath>
#include <random>

#include "driftcert/error.hpp"
#include "driftcert/routing.hpp"
#include "learn/coordinates.hpp"
#include "learn/forks.hpp"
#include "simulate/chain/random.hpp"

namespace driftcert::learn {
namespace {

using Eigen::MatrixXd;
using Eigen::VectorXd;
using Point = Coordinates::Vector;

constexpr int training_digits = 8;
constexpr int written_digits = 3;
constexpr std::size_t hidden_units = 8;

/// A batch's gradient and Fisher matrix, up to the same factor. The natural gradient, the one
/// divided by the other, is the least-squares fit of the forks' costs to their scores.
struct Moments {
  VectorXd gradient;
  MatrixXd fisher;
};

/// In the `count` parameters from `first` on, each times its entry of `units` to prevent overflow.
Moments moments_of(const Batch& batch, Eigen::Index first, const VectorXd& units) {
  const Eigen::Index count = units.size();
  Moments moments{VectorXd::Zero(count), MatrixXd::Zero(count, count)};
  const double share = 1 / static_cast<double>(std::max<std::size_t>(1, batch.forks.size()));
  for (const Fork& fork : batch.forks) {
    const auto score = VectorXd::Map(fork.score.data() + first, count).cwiseProduct(units);
    moments.gradient += share * fork.cost * score;
    for (Eigen::Index k = 0; k < count; ++k) moments.fisher.col(k) += share * score[k] * score;
  }
  return moments;
}

/// The multiple of `direction` that changes the logit difference of a typical fork by `length`.
VectorXd with_length(const VectorXd& direction, const MatrixXd& fisher, double length) {
  const double square = direction.dot(fisher.lazyProduct(direction));
  return square > 0 ? (length / std::sqrt(square)) * direction : (0 * direction).eval();
}

/// Steps shrink as a stage goes from 0 to 1, so that it ends on the signal and not on the noise.
double step_length(double share_done) { return 0.8 * (1 - 0.8 * share_done); }

Point basic_step(const Coordinates& coordinates, const Point& point, const Batch& batch,
                 double length, double most_sharpening) {
  const Eigen::Matrix4d jacobian = coordinates.jacobian(point);
  const Point units{jacobian(0, 0), 1, 1, 1};
  const MatrixXd chain = units.cwiseInverse().asDiagonal() * jacobian;
  Moments moments = moments_of(batch, 0, units);
  VectorXd gradient = chain.transpose().lazyProduct(moments.gradient);
  MatrixXd fisher = chain.transpose().lazyProduct(moments.fisher.lazyProduct(chain).eval());
  // Favour and c nearly stand in for each other, and with equal rates neither does anything.
  fisher.diagonal().tail<3>().array() += 1e-3 * std::exp(2 * point[Coordinates::sharpness]);
  fisher(0, 0) += 1e-3;

  VectorXd direction = -fisher.ldlt().solve(gradient);
  for (const auto axis : {Coordinates::c, Coordinates::beta}) {
    const Point nudged = point + std::copysign(1e-6, direction[axis]) * Point::Unit(axis);
    if (coordinates.confined(nudged)[axis] == nudged[axis]) continue;
    // This coordinate presses against its bound, so the others must be fitted without it.
    fisher(axis, axis) *= 1e12;
    direction = -fisher.ldlt().solve(gradient);
  }
  // Sharpening is nearly always downhill, and left alone it would take the whole step and freeze
  // the policy before the other three had moved. So it gets a step of its own, and a short one.
  const double sharpening = with_length(direction, fisher, length)[Coordinates::sharpness];
  direction[Coordinates::sharpness] = 0;
  Point step = with_length(direction, fisher, length);
  step /= std::max(1.0, std::abs(step[Coordinates::beta]) / 0.1);
  step[Coordinates::sharpness] = std::clamp(sharpening, -most_sharpening, most_sharpening);
  return coordinates.confined(point + step);
}

/// A network whose output is zero, so that it starts as plain Reflected UAS.
Correction blank_correction(const Rational& bound, std::uint64_t seed) {
  chain::Random random = chain::make_streams(seed, 1).front().events;
  const auto draw = [&] { return static_cast<double>(random.below(4001)) / 1000 - 2; };
  Layer hidden;
  for (std::size_t unit = 0; unit < hidden_units; ++unit) {
    auto& row = hidden.weights.emplace_back(network_inputs);
    std::ranges::generate(row, draw);
    // Each unit bends somewhere near the middle of the inputs' range.
    hidden.bias.push_back(draw() / 4 - (row[1] + row[2]) / 2);
  }
  return {bound, {hidden, {{std::vector<double>(hidden_units)}, {0}}}};
}

class Trainer {
 public:
  Trainer(const System& system, const TuneOptions& options)
      : options_(options),
        coordinates_(system),
        sampler_(system, options.effort),
        point_(coordinates_.starting_point(system.policy)) {}

  Stage train_basic() {
    Stage stage;
    const double most_sharpening = 2.3 / options_.iterations;
    Point sum = Point::Zero();
    for (int step = 0; step < options_.iterations; ++step) {
      const Batch batch =
          draw(coordinates_.parameters(point_, training_digits), Purpose::basic_step, step);
      point_ = basic_step(coordinates_, point_, batch, step_length(share(step)), most_sharpening);
      stage.steps.push_back(coordinates_.parameters(point_, written_digits));
      if (is_averaged(step)) sum += point_;
    }
    point_ = coordinates_.confined(sum / averaged_steps());
    stage.finalists = finalists(std::nullopt);
    return stage;
  }

  Stage train_neural() {
    Stage stage;
    const Rational bound =
        options_.bound.value_or(short_decimal(0.5 * coordinates_.job_energy(point_), 1));
    Correction correction = blank_correction(bound, seed_for(options_.seed, Purpose::network));
    Parameters policy = coordinates_.parameters(point_, written_digits);
    const std::vector<double> initial = network_weights(correction);
    VectorXd weights = VectorXd::Map(initial.data(), std::ssize(initial));
    VectorXd sum = VectorXd::Zero(weights.size());
    const auto rounded = [&](const VectorXd& exact) {
      std::vector<double> values;
      for (const double weight : exact) values.push_back(std::round(weight * 1e4) / 1e4);
      set_network_weights(correction, values);
      return correction;
    };
    // Scores are counted in units of the correction's whole reach.
    const double reach = Rational(policy.alpha * bound).get_d();
    if (reach < 1e-9 || reach > 1e9) {
      throw InputError(fmt::format(
          "the bound times the learned alpha, {}, must lie within the limits 1e-9 to 1e9",
          to_text(policy.alpha)));
    }
    policy.correction = correction;
    for (int step = 0; step < options_.iterations; ++step) {
      const Batch batch = draw(policy, Purpose::neural_step, step);
      Moments moments = moments_of(batch, 4, VectorXd::Constant(weights.size(), 1 / reach));
      moments.fisher.diagonal().array() += 1e-3;
      const VectorXd move =
          with_length(-moments.fisher.ldlt().solve(moments.gradient), moments.fisher,
                      std::min(0.1, step_length(share(step)) / reach));
      weights += move;
      policy.correction = rounded(weights);
      stage.steps.push_back(policy);
      if (is_averaged(step)) sum += weights;
    }
    stage.finalists = finalists(rounded(sum / averaged_steps()));
    return stage;
  }

 private:
  [[nodiscard]] double share(int step) const {
    return step / static_cast<double>(options_.iterations);
  }
  [[nodiscard]] int averaged_steps() const { return (options_.iterations + 2) / 3; }
  [[nodiscard]] bool is_averaged(int step) const {
    return step >= options_.iterations - averaged_steps();
  }

  Batch draw(const Parameters& policy, Purpose purpose, int step) {
    if (options_.progress) {
      options_.progress(policy.correction ? "training the network" : "training", share(step));
    }
    return sampler_.draw(policy, seed_for(options_.seed, purpose, step));
  }

  [[nodiscard]] std::vector<Parameters> finalists(
      const std::optional<Correction>& correction) const {
    std::vector<Parameters> policies;
    for (const double factor : {1.0, 3.0, 30.0}) {
      const Point sharper = point_ + std::log(factor) * Point::Unit(Coordinates::sharpness);
      policies.push_back(coordinates_.parameters(coordinates_.confined(sharper), written_digits));
      policies.back().correction = correction;
    }
    return policies;
  }

  const TuneOptions& options_;
  Coordinates coordinates_;
  ForkSampler sampler_;
  Point point_;
};

}  // namespace

std::uint64_t seed_for(std::uint64_t seed, Purpose purpose, int step) {
  std::seed_seq mixer{seed, seed >> 32, static_cast<std::uint64_t>(purpose),
                      static_cast<std::uint64_t>(step)};
  return std::mt19937_64(mixer)();
}

Training train(const System& system, const TuneOptions& options) {
  Trainer trainer(system, options);
  Training training{trainer.train_basic(), {}};
  if (options.neural) training.neural = trainer.train_neural();
  return training;
}

}  // namespace driftcert::learn
