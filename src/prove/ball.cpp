#include "prove/ball.hpp"

#include <limits>

namespace driftcert {
namespace {

/// Arb caches constants per thread, and frees them only on request.
struct ThreadCaches {
  ~ThreadCaches() { flint_cleanup(); }
};

Ball integer_ball(const mpz_class& integer) {
  Ball result;
  arf_set_mpz(arb_midref(result.raw()), integer.get_mpz_t());
  return result;
}

}  // namespace

Precision::Precision(long bits) : outer_bits_(std::exchange(bits_, bits)) {
  static thread_local const ThreadCaches caches;
}

Ball::Ball(const Rational& number)
    : Ball(integer_ball(number.get_num()) / integer_ball(number.get_den())) {}

Ball Ball::exactly(double value) {
  Ball result;
  arb_set_d(result.value_, value);
  return result;
}

Sign Ball::sign() const {
  if (arb_is_positive(value_) != 0) return Sign::positive;
  return arb_is_negative(value_) != 0 ? Sign::negative : Sign::undecided;
}

double Ball::lower() const { return -(-*this).upper(); }

double Ball::upper() const {
  if (arb_is_finite(value_) == 0) return std::numeric_limits<double>::infinity();
  Ball end;
  arb_get_ubound_arf(arb_midref(end.value_), value_, 64);
  return arf_get_d(arb_midref(end.value_), ARF_RND_CEIL);
}

double Ball::approximate() const { return arf_get_d(arb_midref(value_), ARF_RND_NEAR); }

Ball Ball::centre() const {
  Ball result;
  arb_get_mid_arb(result.value_, value_);
  return result;
}

Ball Ball::radius() const {
  Ball result;
  arb_get_rad_arb(result.value_, value_);
  return result;
}

Ball operator-(const Ball& x) {
  Ball result;
  arb_neg(result.raw(), x.raw());
  return result;
}

Ball abs(const Ball& x) {
  Ball result;
  arb_abs(result.raw(), x.raw());
  return result;
}

Ball exp(const Ball& x) {
  Ball result;
  arb_exp(result.raw(), x.raw(), Precision::bits());
  return result;
}

Ball log(const Ball& x) {
  Ball result;
  arb_log(result.raw(), x.raw(), Precision::bits());
  return result;
}

Ball ldexp(const Ball& x, long exponent) {
  Ball result;
  arb_mul_2exp_si(result.raw(), x.raw(), exponent);
  return result;
}

}  // namespace driftcert
