#include "prove/rounding.hpp"

#include <fmt/core.h>

#include "driftcert/error.hpp"
#include "driftcert/limits.hpp"

namespace driftcert {
namespace {

/// A bracket is at most 2 units of its last place wide, so two more places keep it below 1 unit
/// of the last digit asked for.
constexpr int guard_digits = 2;

long bits_for(int digits) { return (digits + guard_digits) * 10L / 3 + 1; }

/// About floor(log10 |value|). Powers of ten are common values, so the step lies just below them.
std::int64_t leading_decade(const Ball& value) {
  const Precision precision(128);
  const Ball decades = log(abs(value.centre())) / log(Ball(10)) + ldexp(1, -20);
  if (abs(decades).upper() >= static_cast<double>(limits::claim_exponent) * 0.99) {
    throw InputError("a result's exponent is past the limit of 1e18");
  }
  return arf_get_si(arb_midref(decades.raw()), ARF_RND_FLOOR);
}

/// A decimal of about `places` digits that exceeds every point of the ball.
Decimal strictly_above(const Ball& value, int places) {
  Decimal result{0, leading_decade(value) + 1 - places};
  const Precision precision(Precision::bits() + 64);
  Ball unit;
  arb_ui_pow_ui(unit.raw(), 10, std::abs(result.exponent), Precision::bits());
  const Ball padded = value + ldexp(value.radius(), 16);
  // The slack is no simple fraction, so that no plausible exact value lands where the ceiling
  // steps. The result then depends on the value alone, not on how its ball was computed.
  const Ball scaled =
      (result.exponent < 0 ? padded * unit : padded / unit) + Ball::exactly(0.3819660112501051);
  Ball end;
  arb_get_ubound_arf(arb_midref(end.raw()), scaled.raw(), Precision::bits());
  fmpz_t ceiling;
  fmpz_init(ceiling);
  arf_get_fmpz(ceiling, arb_midref(end.raw()), ARF_RND_CEIL);
  fmpz_get_mpz(result.significand.get_mpz_t(), ceiling);
  fmpz_clear(ceiling);
  return result;
}

}  // namespace

Sign Rounding::sign(const Ball& value) const {
  const Sign result = value.sign();
  if (result == Sign::undecided && !at_cap_) throw NeedsPrecision{};
  return result;
}

Decimal Rounding::up(const Ball& value) const {
  const long accuracy = sign(value) == Sign::undecided ? 0 : arb_rel_accuracy_bits(value.raw());
  if (accuracy < bits_for(digits_) + 48 && !at_cap_) throw NeedsPrecision{};
  if (accuracy >= 32) return strictly_above(value, digits_ + guard_digits);
  if (arb_is_finite(value.raw()) == 0) {
    throw InputError(fmt::format("a result stays unbounded at the precision limit of {} bits",
                                 Precision::bits()));
  }
  // Indistinguishable from zero: the bound is loose enough to be checked, and still tiny.
  return strictly_above(ldexp(value.radius(), 64) + ldexp(1, -Precision::bits() / 2), 1);
}

Decimal Rounding::down(const Ball& value) const {
  Decimal result = up(-value);
  result.significand = -result.significand;
  return result;
}

long first_precision(int digits) { return bits_for(digits) + 80; }

void require_digits(int digits) {
  if (digits < 1 || digits > limits::digits) {
    throw InputError(fmt::format("digits: {} is past the limits 1 to {}", digits, limits::digits));
  }
}

long precision_cap(int digits) {
  require_digits(digits);
  return 2 * bits_for(digits) + 8192;
}

Bracket shortened(const DecimalBracket& bracket, int digits) {
  return {rounded(bracket.lo, digits + guard_digits, Toward::below).text(),
          rounded(bracket.hi, digits + guard_digits, Toward::above).text()};
}

}  // namespace driftcert
