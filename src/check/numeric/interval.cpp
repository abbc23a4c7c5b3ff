#include "interval.hpp"

#include <array>
#include <utility>

namespace checker {
namespace {

static_assert(sizeof(long) == 8, "exponents up to 1e18 need a 64-bit long");

thread_local long working_bits = 0;

std::string end_text(mpfr_srcptr end, int digits, mpfr_rnd_t direction) {
  if (mpfr_zero_p(end)) return "0";
  std::array<char, 128> text{};
  mpfr_snprintf(text.data(), text.size(), "%.*R*g", digits, direction, end);
  return text.data();
}

}  // namespace

Precision::Precision(long bits) : outer_(std::exchange(working_bits, bits)) {
  mpfr_set_emin(mpfr_get_emin_min());
  mpfr_set_emax(mpfr_get_emax_max());
}

Precision::~Precision() { working_bits = outer_; }

Interval::Interval(Blank) {
  if (working_bits == 0) throw std::logic_error("an Interval was made outside a Precision");
  const std::size_t limbs = mpfr_custom_get_size(working_bits) / sizeof(mp_limb_t);
  limbs_.resize(2 * limbs);
  (mpfr_custom_init_set)(&lo_, MPFR_ZERO_KIND, 0, working_bits, limbs_.data());
  (mpfr_custom_init_set)(&hi_, MPFR_ZERO_KIND, 0, working_bits, limbs_.data() + limbs);
}

Interval::Interval(const Rational& lo, const Rational& hi) : Interval(Blank{}) {
  mpfr_set_q(&lo_, lo.backend().data(), MPFR_RNDD);
  mpfr_set_q(&hi_, hi.backend().data(), MPFR_RNDU);
}

Interval::Interval(const Interval& other) : Interval(Blank{}) {
  mpfr_set(&lo_, &other.lo_, MPFR_RNDD);
  mpfr_set(&hi_, &other.hi_, MPFR_RNDU);
}

Interval Interval::of(double value) {
  Interval result{Blank{}};
  mpfr_set_d(&result.lo_, value, MPFR_RNDD);
  mpfr_set_d(&result.hi_, value, MPFR_RNDU);
  return result;
}

Interval Interval::power_of_ten(unsigned long exponent) {
  Interval result{Blank{}};
  mpfr_ui_pow_ui(&result.lo_, 10, exponent, MPFR_RNDD);
  mpfr_ui_pow_ui(&result.hi_, 10, exponent, MPFR_RNDU);
  return result;
}

Interval Interval::whole_line() {
  Interval result{Blank{}};
  mpfr_set_inf(&result.lo_, -1);
  mpfr_set_inf(&result.hi_, 1);
  return result;
}

std::string Interval::lower_text(int digits) const { return end_text(&lo_, digits, MPFR_RNDD); }
std::string Interval::upper_text(int digits) const { return end_text(&hi_, digits, MPFR_RNDU); }

// A lower end is never +infinity and an upper end never -infinity, so no sum or difference is NaN.
Interval Interval::increasing(Operation operation, const Interval& a, const Interval& b) {
  Interval result{Blank{}};
  operation(&result.lo_, &a.lo_, &b.lo_, MPFR_RNDD);
  operation(&result.hi_, &a.hi_, &b.hi_, MPFR_RNDU);
  return result;
}

// A product, or a quotient without a pole, takes its extremes at the corners.
Interval Interval::corners(Operation operation, const Interval& a, const Interval& b) {
  Interval result{Blank{}};
  Interval corner{Blank{}};
  mpfr_set_inf(&result.lo_, 1);
  mpfr_set_inf(&result.hi_, -1);
  for (mpfr_srcptr x : {&a.lo_, &a.hi_}) {
    for (mpfr_srcptr y : {&b.lo_, &b.hi_}) {
      if (mpfr_inf_p(x) || mpfr_inf_p(y)) return whole_line();
      operation(&corner.lo_, x, y, MPFR_RNDD);
      operation(&corner.hi_, x, y, MPFR_RNDU);
      mpfr_min(&result.lo_, &result.lo_, &corner.lo_, MPFR_RNDD);
      mpfr_max(&result.hi_, &result.hi_, &corner.hi_, MPFR_RNDU);
    }
  }
  return result;
}

Interval operator+(const Interval& a, const Interval& b) {
  return Interval::increasing(mpfr_add, a, b);
}

Interval operator-(const Interval& a, const Interval& b) {
  Interval result{Interval::Blank{}};
  mpfr_sub(&result.lo_, &a.lo_, &b.hi_, MPFR_RNDD);
  mpfr_sub(&result.hi_, &a.hi_, &b.lo_, MPFR_RNDU);
  return result;
}

Interval operator*(const Interval& a, const Interval& b) {
  if (mpfr_sgn(&a.lo_) > 0 && mpfr_sgn(&b.lo_) > 0) return Interval::increasing(mpfr_mul, a, b);
  return Interval::corners(mpfr_mul, a, b);
}

Interval operator/(const Interval& a, const Interval& b) {
  if (mpfr_sgn(&b.lo_) <= 0 && mpfr_sgn(&b.hi_) >= 0) return Interval::whole_line();
  return Interval::corners(mpfr_div, a, b);
}

Interval exp(const Interval& a) {
  Interval result{Interval::Blank{}};
  mpfr_exp(&result.lo_, &a.lo_, MPFR_RNDD);
  mpfr_exp(&result.hi_, &a.hi_, MPFR_RNDU);
  return result;
}

Interval log(const Interval& a) {
  if (mpfr_sgn(&a.lo_) <= 0) return Interval::whole_line();
  Interval result{Interval::Blank{}};
  mpfr_log(&result.lo_, &a.lo_, MPFR_RNDD);
  mpfr_log(&result.hi_, &a.hi_, MPFR_RNDU);
  return result;
}

Interval min(const Interval& a, const Interval& b) { return Interval::increasing(mpfr_min, a, b); }
Interval max(const Interval& a, const Interval& b) { return Interval::increasing(mpfr_max, a, b); }

Truth at_most(const Interval& a, const Interval& b) {
  if (mpfr_lessequal_p(&a.hi_, &b.lo_) != 0) return Truth::yes;
  return mpfr_greater_p(&a.lo_, &b.hi_) != 0 ? Truth::no : Truth::unknown;
}

}  // namespace checker
