#include "prove/range.hpp"

namespace driftcert {
namespace {

Range increasing(Ball (*function)(const Ball&), const Range& x) {
  if (arb_equal(x.lo.raw(), x.hi.raw()) != 0) return function(x.lo);
  return {function(x.lo), function(x.hi)};
}

}  // namespace

Range operator+(const Range& x, const Range& y) { return {x.lo + y.lo, x.hi + y.hi}; }

Range operator-(const Range& x, const Range& y) { return {x.lo - y.hi, x.hi - y.lo}; }

Range operator*(const Range& x, const Range& y) {
  const Ball low_low = x.lo * y.lo;
  const Ball low_high = x.lo * y.hi;
  const Ball high_low = x.hi * y.lo;
  const Ball high_high = x.hi * y.hi;
  return {min(min(low_low, low_high), min(high_low, high_high)),
          max(max(low_low, low_high), max(high_low, high_high))};
}

Range operator/(const Range& x, const Range& y) { return x * Range(1 / y.hi, 1 / y.lo); }

Range min(const Range& x, const Range& y) { return {min(x.lo, y.lo), min(x.hi, y.hi)}; }

Range max(const Range& x, const Range& y) { return {max(x.lo, y.lo), max(x.hi, y.hi)}; }

Range exp(const Range& x) { return increasing(exp, x); }

Range log(const Range& x) { return increasing(log, x); }

}  // namespace driftcert
