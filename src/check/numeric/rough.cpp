#include "rough.hpp"

#include <array>
#include <numbers>

// libm promises no error bound, so exp and log are short series with bounds of their own.
// Below, u = 2^-53 bounds the relative error of one operation, and the double nearest to log 2 is
// off by less than u/2.

namespace checker {
namespace {

constexpr std::array<double, 14> inverse_factorials = [] {
  std::array<double, 14> table{};
  double factorial = 1;  // exact: 13! < 2^53
  for (int n = 0; n < 14; factorial *= ++n) table.at(n) = 1 / factorial;
  return table;
}();

constexpr std::array<double, 11> inverse_odd_numbers = [] {
  std::array<double, 11> table{};
  for (int n = 0; n < 11; ++n) table.at(n) = 1.0 / (2 * n + 1);
  return table;
}();

template <std::size_t size>
double horner(const std::array<double, size>& coefficients, double x) {
  double sum = coefficients[size - 1];
  for (std::size_t n = size - 1; n-- > 0;) sum = sum * x + coefficients[n];
  return sum;
}

/// exp(x) (1 + direction e) with e > 0, for |x| <= 700 and a direction of -1 or 1.
/// Write x = k log 2 + r with |r| < 0.35. The computed r is off by less than (|k|/2 + 0.7 |k| + 1)
/// u. Horner's rule makes 27 roundings per term, and the terms' magnitudes sum to at most exp(0.7)
/// exp(r), which gives 55 u. Cutting the series adds less than u, and the last line 2 u. The margin
/// of (128 + 2 |k|) u covers the total. As |k| <= 1010, the result is a normal double.
double exp_bound(double x, double direction) {
  const auto k = static_cast<std::int64_t>(x * std::numbers::log2e + (x < 0 ? -0.5 : 0.5));
  const double r = x - static_cast<double>(k) * std::numbers::ln2;
  const double margin = static_cast<double>(128 + 2 * std::abs(k)) * 0x1p-53;
  return horner(inverse_factorials, r) * (1 + direction * margin) * power_of_two(k);
}

/// log(x) + direction e with e > 0, for x > 0.
/// Write x = m 2^k with 0.7 <= m < 1.4, so log m = 2 atanh z for z = (m - 1)/(m + 1), |z| < 0.18.
/// A term of the series meets at most 21 roundings and 21 times the 3 u error of z and its square.
/// The terms share a sign and sum to less than 0.36, which gives 31 u. Cutting the series adds less
/// than u, k log 2 adds 1.2 |k| u, and the last two sums add (1.4 |k| + 1) u.
/// The margin of (64 + 4 |k|) u covers the total.
double log_bound(double x, double direction) {
  int k = 0;
  double m = std::frexp(x, &k);
  if (m < 0.7) {
    m *= 2;
    --k;
  }
  const double z = (m - 1) / (m + 1);
  const double margin = (64 + 4 * std::abs(k)) * 0x1p-53;
  return 2 * z * horner(inverse_odd_numbers, z * z) + k * std::numbers::ln2 + direction * margin;
}

}  // namespace

Rough exp(Rough a) {
  if (a.hi_ > 700) return {-Rough::infinity, Rough::infinity};
  return {a.lo_ < -700 ? 0 : exp_bound(a.lo_, -1), exp_bound(std::max(a.hi_, -700.0), 1)};
}

Rough log(Rough a) {
  if (a.lo_ <= 0) return {-Rough::infinity, Rough::infinity};
  return {log_bound(a.lo_, -1), log_bound(a.hi_, 1)};
}

}  // namespace checker
