#pragma once

#include <Eigen/Core>

#include "driftcert/system.hpp"

namespace driftcert::learn {

/// Coordinates for the four parameters that mean the same in every time unit. With m_i the
/// logarithm of mu_i over a typical rate, the logit of server i is, up to a constant,
///
///     -exp(sharpness) ((Q_i + c) exp(-beta m_i) - favour m_i),
///
/// so the last three alone decide which server is likeliest.
class Coordinates {
 public:
  using Vector = Eigen::Vector4d;
  enum Axis { sharpness, beta, favour, c };

  explicit Coordinates(const System& system);

  /// The point for these parameters, made soft enough to explore and sharp enough to be steered.
  [[nodiscard]] Vector starting_point(const Parameters& parameters) const;
  /// A nearby point whose parameters are valid and within the limits.
  [[nodiscard]] Vector confined(const Vector& point) const;
  [[nodiscard]] Parameters parameters(const Vector& point, int digits) const;
  /// Entry (j, k) is the derivative of parameter j, of alpha, beta, gamma and c, in coordinate k.
  [[nodiscard]] Eigen::Matrix4d jacobian(const Vector& point) const;
  /// The energy of one job on a server of the typical rate.
  [[nodiscard]] double job_energy(const Vector& point) const;

 private:
  double log_typical_ = 0;
  double largest_gamma_;
  double largest_beta_;
};

}  // namespace driftcert::learn
