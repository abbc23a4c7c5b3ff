#include "prove/mean_queue/model.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <queue>

#include "driftcert/error.hpp"
#include "prove/mean_queue/limits.hpp"

namespace driftcert::mean {
namespace {

/// Offsets are differences of numbers as large as 1e50, and are needed to 1e-200.
constexpr long score_bits = 1024;
/// A weight's logarithm is below 1e25, and is needed to 2^-60.
constexpr long weight_bits = 192;
/// A weight this many binary places below the largest counts as zero.
constexpr int negligible_places = 1010;

void require_covered(const System& system, const Policy& policy) {
  if (policy.rule != Rule::weighted_softmax && policy.rule != Rule::jssq &&
      policy.rule != Rule::jsq) {
    throw InputError(
        fmt::format("no proof of the mean covers it; reflected-uas, uas, softmax, "
                    "jssq and jsq are covered, and `driftcert simulate` estimates "
                    "the mean of {}",
                    policy.name));
  }
  if (policy.rule == Rule::weighted_softmax && policy.parameters.correction) {
    throw InputError(
        "it has a neural correction, which no proof of the mean covers; `driftcert certify` gives "
        "it a rough upper bound and `driftcert simulate` an estimate");
  }
  if (system.size() > max_servers) {
    throw InputError(fmt::format("{} servers are past the limit of {} for a bound on the mean",
                                 system.size(), max_servers));
  }
}

void require_within(const char* what, double value, double least, double most) {
  if (value >= least && value <= most) return;
  throw InputError(fmt::format("{} is past the limit of {:g} for a bound on the mean", what,
                               value < least ? least : most));
}

/// The least multiple of 0.01 that satisfies t exp(t + 1) >= N - 1 with room to spare.
Rational least_spread(std::size_t servers) {
  Rational t;
  if (servers == 1) return t;
  const Ball needed(Rational(servers - 1) * Rational(100'001, 100'000));
  while ((Ball(t) * exp(Ball(t) + 1) - needed).sign() != Sign::positive) t += Rational(1, 100);
  return t;
}

double nearest(const Rational& number) { return Ball(number).approximate(); }

}  // namespace

Model::Model(const System& system, const Policy& policy) : rule_(policy.rule) {
  try {
    require_covered(system, policy);
    const Precision precision(score_bits);
    const Rational capacity = system.capacity();
    const Rational fastest = std::ranges::max(system.service_rates);
    arrival = nearest(system.load());
    spare = nearest(1 - system.load());
    for (const Rational& rate : system.service_rates) {
      service.push_back(nearest(rate / capacity));
      exact_slope_.emplace_back(rule_ == Rule::jsq ? Rational(1) : fastest / rate);
    }
    if (rule_ == Rule::weighted_softmax) {
      set_softmax_scores(policy.parameters, fastest);
    } else {
      for (const Rational& step : exact_slope_) {
        slope.push_back(nearest(step));
        offset.push_back(nearest(step - 1));
      }
    }
    require_moderate();
  } catch (const InputError& error) {
    throw InputError(fmt::format("policy {}: {}", policy.name, error.what()));
  }
}

void Model::set_softmax_scores(const Parameters& parameters, const Rational& fastest) {
  const Ball beta(parameters.beta);
  const Ball sharpness = Ball(parameters.alpha) / exp(beta * log(Ball(fastest)));
  require_within("alpha / mu^beta of the fastest server", sharpness.approximate(), least_sharpness,
                 max_sharpness);
  std::vector<Ball> slopes;
  std::vector<Ball> offsets;
  for (const Rational& ratio : exact_slope_) {
    const Ball log_ratio = log(Ball(ratio));
    slopes.push_back(exp(beta * log_ratio));
    offsets.push_back(Ball(parameters.c) * slopes.back() +
                      Ball(parameters.gamma) / sharpness * log_ratio);
  }
  Ball least = offsets.front();
  for (const Ball& candidate : offsets) least = min(least, candidate);
  const Ball binary_sharpness = sharpness / log(Ball(2));
  for (std::size_t i = 0; i < slopes.size(); ++i) {
    offsets[i] -= least;
    require_within("alpha (1 + c) / mu^beta", (sharpness * (slopes[i] + offsets[i])).upper(), 0,
                   max_sharpness);
    slope.push_back(slopes[i].approximate());
    offset.push_back(std::max(0.0, offsets[i].approximate()));
    decay_.push_back(binary_sharpness * slopes[i]);
    handicap_.push_back(binary_sharpness * offsets[i]);
  }
  spread = least_spread(slopes.size());
  excess = (Ball(spread) / sharpness).approximate();
}

void Model::require_moderate() const {
  require_within("the load", arrival, least_share, 1);
  require_within("1 - load", spare, least_share, 1);
  require_within("the slowest server's share of the capacity", std::ranges::min(service),
                 least_share, 1);
  require_within("the ratio of two servers' scores",
                 std::max(std::ranges::max(slope), std::ranges::max(offset)), 0, max_score);
}

Length Model::length_limit() const {
  return static_cast<Length>(max_length_times_servers / servers());
}

void Model::cover(Length longest) {
  if (longest * servers() < weights_.size()) return;
  const Length count = std::bit_ceil(longest + 1);
  if (rule_ == Rule::weighted_softmax) {
    tabulate_softmax(count);
  } else {
    tabulate_ranks(count);
  }
}

void Model::tabulate_softmax(Length count) {
  const Precision precision(weight_bits);
  const Ball log_two = log(Ball(2));
  for (std::size_t entry = weights_.size(); entry < count * servers(); ++entry) {
    const std::size_t i = entry % servers();
    Ball rest = -(decay_[i] * Ball(static_cast<long>(entry / servers())) + handicap_[i]);
    // The whole part can have 84 bits, so it is taken off in two doubles.
    Exponent exponent = 0;
    for (int part = 0; part < 2; ++part) {
      const double whole = std::round(rest.approximate());
      exponent += static_cast<Exponent>(whole);
      rest -= Ball::exactly(whole);
    }
    weights_.push_back({exponent, exp(rest * log_two).approximate()});
  }
}

/// Equal scores get equal weights, and a greater score a negligible one.
void Model::tabulate_ranks(Length count) {
  struct Entry {
    Rational score;
    std::size_t index;
    bool operator<(const Entry& other) const { return score > other.score; }
  };
  std::priority_queue<Entry> next;
  for (std::size_t i = 0; i < servers(); ++i) next.push({exact_slope_[i], i});
  std::vector<Weight> weights(count * servers());
  Exponent exponent = 0;
  for (Rational previous; !next.empty();) {
    const Entry entry = next.top();
    next.pop();
    if (entry.score != previous) exponent -= negligible_places;
    previous = entry.score;
    weights[entry.index] = {exponent, 1};
    if (entry.index + servers() < weights.size()) {
      next.push({entry.score + exact_slope_[entry.index % servers()], entry.index + servers()});
    }
  }
  weights_ = std::move(weights);
}

void Model::route(const Queues& queues, std::span<double> probabilities) const {
  const std::size_t n = servers();
  Exponent top = weights_[queues[0] * n].exponent;
  for (std::size_t i = 1; i < n; ++i) top = std::max(top, weights_[queues[i] * n + i].exponent);
  double total = 0;
  for (std::size_t i = 0; i < n; ++i) {
    const Weight& weight = weights_[queues[i] * n + i];
    const Exponent places = top - weight.exponent;
    const auto scale = std::bit_cast<double>(static_cast<std::uint64_t>(1023 - places) << 52);
    probabilities[i] = places < negligible_places ? weight.mantissa * scale : 0;
    total += probabilities[i];
  }
  for (double& probability : probabilities) probability /= total;
}

}  // namespace driftcert::mean
