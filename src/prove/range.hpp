#pragma once

#include "prove/ball.hpp"

namespace driftcert {

/// The values that a quantity takes over a family of systems, by interval arithmetic. Each end is
/// a ball, so that rounding error stays apart from the family's spread and shrinks with precision.
/// For one system both ends enclose the same number.
struct Range {
  Range() = default;
  Range(const Ball& value) : lo(value), hi(value) {}
  Range(Ball least, Ball greatest) : lo(std::move(least)), hi(std::move(greatest)) {}

  Ball lo;
  Ball hi;
};

Range operator+(const Range& x, const Range& y);
Range operator-(const Range& x, const Range& y);
Range operator*(const Range& x, const Range& y);
/// The divisor must be positive.
Range operator/(const Range& x, const Range& y);
Range min(const Range& x, const Range& y);
Range max(const Range& x, const Range& y);
Range exp(const Range& x);
Range log(const Range& x);

}  // namespace driftcert
