#pragma once

#include <cmath>
#include <string>

#include "driftcert/number.hpp"

namespace driftcert::cli {

/// Rational::get_d truncates, which would print 0.2 as 0.19999999999999998.
inline double nearest_double(const Rational& number) {
  const double inner = number.get_d();
  const double outer = std::nextafter(inner, inner * 2);
  return abs(number - outer) < abs(number - inner) ? outer : inner;
}

}  // namespace driftcert::cli
