#pragma once

#include <mpfr.h>

#include <boost/multiprecision/gmp.hpp>
#include <concepts>
#include <string>
#include <vector>

#include "../outcome.hpp"

namespace checker {

using Integer =
    boost::multiprecision::number<boost::multiprecision::gmp_int, boost::multiprecision::et_off>;
using Rational = boost::multiprecision::number<boost::multiprecision::gmp_rational,
                                               boost::multiprecision::et_off>;

/// Sets, for this thread and scope, the bits of every Interval made. It also opens MPFR's widest
/// exponent range, which is a setting per thread too.
class Precision {
 public:
  explicit Precision(long bits);
  ~Precision();
  Precision(const Precision&) = delete;
  Precision& operator=(const Precision&) = delete;

 private:
  long outer_;
};

/// A closed interval. The result of each operation contains its exact value at all points of the
/// operands, because lower ends are rounded down and upper ends up, through underflow and overflow
/// too. An end can be infinite but never NaN; what is undefined gives the whole line.
class Interval {
 public:
  Interval() : Interval(0) {}
  template <std::signed_integral T>
  Interval(T value) : Interval(Blank{}) {
    mpfr_set_si(&lo_, value, MPFR_RNDD);
    mpfr_set_si(&hi_, value, MPFR_RNDU);
  }
  explicit Interval(const Rational& value) : Interval(value, value) {}
  Interval(const Rational& lo, const Rational& hi);
  /// The exact value of a finite double.
  static Interval of(double value);
  static Interval power_of_ten(unsigned long exponent);

  Interval(const Interval& other);
  Interval(Interval&&) noexcept = default;
  Interval& operator=(const Interval& other) { return *this = Interval(other); }
  Interval& operator=(Interval&&) noexcept = default;
  ~Interval() = default;

  /// The ends, rounded outward.
  [[nodiscard]] double lower() const { return mpfr_get_d(&lo_, MPFR_RNDD); }
  [[nodiscard]] double upper() const { return mpfr_get_d(&hi_, MPFR_RNDU); }
  [[nodiscard]] std::string lower_text(int digits = 10) const;
  [[nodiscard]] std::string upper_text(int digits = 10) const;
  /// The greatest integer at or below the interval, clamped to the range of long.
  [[nodiscard]] long floor() const { return mpfr_get_si(&lo_, MPFR_RNDD); }

  friend Interval operator+(const Interval& a, const Interval& b);
  friend Interval operator-(const Interval& a, const Interval& b);
  friend Interval operator*(const Interval& a, const Interval& b);
  friend Interval operator/(const Interval& a, const Interval& b);
  friend Interval exp(const Interval& a);
  friend Interval log(const Interval& a);
  friend Interval min(const Interval& a, const Interval& b);
  friend Interval max(const Interval& a, const Interval& b);
  /// Whether a <= b at every point, at none, or neither.
  friend Truth at_most(const Interval& a, const Interval& b);

 private:
  struct Blank {};
  using Operation = int (*)(mpfr_ptr, mpfr_srcptr, mpfr_srcptr, mpfr_rnd_t);
  explicit Interval(Blank);
  static Interval whole_line();
  static Interval increasing(Operation operation, const Interval& a, const Interval& b);
  static Interval corners(Operation operation, const Interval& a, const Interval& b);

  std::vector<mp_limb_t> limbs_;  // The digits of both ends. A move keeps their address.
  __mpfr_struct lo_{};
  __mpfr_struct hi_{};
};

/// Whether a < b, for either kind of interval.
template <class Real>
Truth below(const Real& a, const Real& b) {
  const Truth opposite = at_most(b, a);
  return opposite == Truth::unknown ? opposite : opposite == Truth::no ? Truth::yes : Truth::no;
}

}  // namespace checker
