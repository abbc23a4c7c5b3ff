#pragma once

#if __has_include(<flint/arb.h>)
#include <flint/arb.h>
#else
#include <arb.h>
#endif

#include <utility>

#include "driftcert/number.hpp"

namespace driftcert {

/// Sets the working precision of this thread's ball arithmetic for a scope.
class Precision {
 public:
  explicit Precision(long bits);
  ~Precision() { bits_ = outer_bits_; }
  Precision(const Precision&) = delete;
  Precision& operator=(const Precision&) = delete;

  static long bits() { return bits_; }

 private:
  static inline thread_local long bits_ = 128;
  long outer_bits_;
};

/// Only a sign that is proved; a ball that touches zero is undecided.
enum class Sign { negative, undecided, positive };

/// An Arb ball. Every operation returns a ball that contains the exact result for all points of
/// its arguments. There are no comparison operators: ask for the sign of a difference.
class Ball {
 public:
  Ball() { arb_init(value_); }
  Ball(long integer) : Ball() { arb_set_si(value_, integer); }
  explicit Ball(const Rational& number);
  /// A double is no input to a claim, unless as a hint; see Ball::exactly.
  Ball(double) = delete;
  Ball(int integer) : Ball(long{integer}) {}
  Ball(const Ball& other) : Ball() { arb_set(value_, other.value_); }
  Ball(Ball&& other) noexcept : Ball() { arb_swap(value_, other.value_); }
  Ball& operator=(Ball other) noexcept {
    arb_swap(value_, other.value_);
    return *this;
  }
  ~Ball() { arb_clear(value_); }

  static Ball exactly(double value);

  Ball& operator+=(const Ball& other) { return update<arb_add>(other); }
  Ball& operator-=(const Ball& other) { return update<arb_sub>(other); }
  Ball& operator*=(const Ball& other) { return update<arb_mul>(other); }
  Ball& operator/=(const Ball& other) { return update<arb_div>(other); }

  [[nodiscard]] Sign sign() const;
  /// Doubles that bound the ball from below and from above; they may be infinite.
  [[nodiscard]] double lower() const;
  [[nodiscard]] double upper() const;
  /// The double nearest to the centre, for searches.
  [[nodiscard]] double approximate() const;
  /// The centre and the radius, each as a ball of radius zero.
  [[nodiscard]] Ball centre() const;
  [[nodiscard]] Ball radius() const;

  [[nodiscard]] arb_srcptr raw() const { return value_; }
  arb_ptr raw() { return value_; }

  template <void (*operation)(arb_ptr, arb_srcptr, arb_srcptr, slong)>
  static Ball of(const Ball& left, const Ball& right) {
    Ball result;
    operation(result.value_, left.value_, right.value_, Precision::bits());
    return result;
  }

 private:
  template <void (*operation)(arb_ptr, arb_srcptr, arb_srcptr, slong)>
  Ball& update(const Ball& other) {
    operation(value_, value_, other.value_, Precision::bits());
    return *this;
  }

  arb_t value_;
};

inline Ball operator+(const Ball& x, const Ball& y) { return Ball::of<arb_add>(x, y); }
inline Ball operator-(const Ball& x, const Ball& y) { return Ball::of<arb_sub>(x, y); }
inline Ball operator*(const Ball& x, const Ball& y) { return Ball::of<arb_mul>(x, y); }
inline Ball operator/(const Ball& x, const Ball& y) { return Ball::of<arb_div>(x, y); }
inline Ball min(const Ball& x, const Ball& y) { return Ball::of<arb_min>(x, y); }
inline Ball max(const Ball& x, const Ball& y) { return Ball::of<arb_max>(x, y); }

Ball operator-(const Ball& x);
Ball abs(const Ball& x);
Ball exp(const Ball& x);
Ball log(const Ball& x);
/// x * 2^exponent, exactly.
Ball ldexp(const Ball& x, long exponent);

}  // namespace driftcert
