#include "simulate/flow/field.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "driftcert/error.hpp"

namespace driftcert::ode {

Field::Field(const System& of, routing::Logits with)
    : system(of),
      logits(std::move(with)),
      capacity(of.capacity().get_d()),
      load(of.load().get_d()) {
  if (system.policy.correction) {
    throw InputError("the reflected ODE is not defined for a policy with a neural correction");
  }
  constexpr double smallest = 1e-100;
  for (std::size_t i = 0; i < system.size(); ++i) {
    rate.push_back(system.service_rates[i].get_d() / capacity);
    if (std::min({rate[i], load, logits.slope[i]}) < smallest) {
      throw InputError(fmt::format(
          "the ODE runs in double precision: the load, each server's share of the capacity and "
          "each alpha / mu^beta must be at least the limit of {}",
          smallest));
    }
    level.push_back(logits.offset[i] + std::log(load / rate[i]));
  }
}

void Field::check_start(const Point& q) const {
  if (q.size() != size()) {
    throw InputError(fmt::format(
        "a start needs one queue length for each of the {} servers, not {}", size(), q.size()));
  }
  for (const double queue : q) {
    if (std::isnan(queue) || queue < 0 || queue > 1e9) {
      throw InputError(
          fmt::format("a start has the queue length {}, outside the limits 0 to 1e9", queue));
    }
  }
}

double Field::route(const Point& q, std::vector<double>& probabilities) const {
  probabilities.resize(size());
  for (std::size_t i = 0; i < size(); ++i) probabilities[i] = logits.at(i, q[i]);
  return routing::softmax(probabilities);
}

Field::Potential Field::potential(const Point& q) const {
  std::vector<double> p;
  const double log_weight = route(q, p);
  double service = 0;
  double magnitude = 1 + std::abs(log_weight);
  for (std::size_t i = 0; i < size(); ++i) {
    service += rate[i] * logits.slope[i] * q[i];
    magnitude += p[i] * std::abs(logits.offset[i]);
  }
  const double unit = capacity / system.policy.alpha.get_d();
  return {unit * (service + load * log_weight), 1e-13 * unit * (service + magnitude)};
}

double Field::residual(const Point& q) const {
  std::vector<double> p;
  route(q, p);
  double largest = 0;
  for (std::size_t i = 0; i < size(); ++i) {
    const double speed = load * p[i] - rate[i];
    largest = std::max(largest, q[i] > 0 ? std::abs(speed) : speed);
  }
  return capacity * largest;
}

double distance(const Point& a, const Point& b) {
  double largest = 0;
  for (std::size_t i = 0; i < a.size(); ++i) largest = std::max(largest, std::abs(a[i] - b[i]));
  return largest;
}

}  // namespace driftcert::ode
