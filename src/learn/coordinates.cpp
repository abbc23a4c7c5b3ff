#include "learn/coordinates.hpp"

#include <algorithm>
#include <cmath>

#include "driftcert/limits.hpp"

namespace driftcert::learn {

Coordinates::Coordinates(const System& system) {
  // Weighting by rate makes the typical server the one that a typical job meets.
  const double capacity = system.capacity().get_d();
  for (const Rational& rate : system.service_rates) {
    log_typical_ += rate.get_d() / capacity * std::log(rate.get_d());
  }
  const auto [slowest, fastest] = std::ranges::minmax(system.service_rates);
  const double log_slowest = std::log(slowest.get_d());
  const double log_extreme = std::max({1.0, -log_slowest, std::log(fastest.get_d())});
  // These keep mu^gamma, alpha and alpha (1 + c) / mu^beta well inside their limits.
  largest_gamma_ = 2 * limits::power_exponent / log_extreme;
  largest_beta_ = std::min({3.0, 2 * limits::number_exponent / log_extreme,
                            limits::energy_exponent / (1 + log_typical_ - log_slowest)});
}

Coordinates::Vector Coordinates::starting_point(const Parameters& parameters) const {
  constexpr double initial_sharpness = 1.1;
  const double exponent = parameters.beta.get_d();
  const double own_sharpness = std::log(parameters.alpha.get_d()) - exponent * log_typical_;
  // Softening keeps the order of the servers; sharpening a soft policy keeps its gamma.
  const double own_favour =
      parameters.gamma.get_d() * std::exp(-std::max(own_sharpness, initial_sharpness));
  return confined({initial_sharpness, std::min(exponent, 1.5), std::clamp(own_favour, -1.0, 2.0),
                   std::min(parameters.c.get_d(), 3.0)});
}

Coordinates::Vector Coordinates::confined(const Vector& point) const {
  const Vector least{0, largest_beta_ / 100, -20, 0};
  const Vector most{std::log(1000), largest_beta_, 20, 100};
  Vector inside = point.cwiseMax(least).cwiseMin(most);
  inside[sharpness] =
      std::min(inside[sharpness], std::log(largest_gamma_ / (1e-9 + std::abs(inside[favour]))));
  return inside;
}

Parameters Coordinates::parameters(const Vector& point, int digits) const {
  Parameters rounded;
  // Alpha follows the rounded beta, and gamma the rounded alpha, so that no rounding is amplified.
  rounded.beta = short_decimal(point[beta], digits);
  const double typical_weight = std::exp(rounded.beta.get_d() * log_typical_);
  rounded.alpha = short_decimal(std::exp(point[sharpness]) * typical_weight, digits);
  rounded.gamma = short_decimal(point[favour] * (rounded.alpha.get_d() / typical_weight), digits);
  rounded.c = short_decimal(point[c], digits);
  return rounded;
}

Eigen::Matrix4d Coordinates::jacobian(const Vector& point) const {
  const double slope = std::exp(point[sharpness]);
  const double alpha = slope / job_energy(point);
  return Eigen::Matrix4d{{alpha, alpha * log_typical_, 0, 0},
                         {0, 1, 0, 0},
                         {slope * point[favour], 0, slope, 0},
                         {0, 0, 0, 1}};
}

double Coordinates::job_energy(const Vector& point) const {
  return std::exp(-point[beta] * log_typical_);
}

}  // namespace driftcert::learn
