#pragma once

#include "driftcert/certificate.hpp"
#include "model/decimal.hpp"
#include "prove/range.hpp"

namespace driftcert {

struct DecimalBracket {
  Decimal lo;
  Decimal hi;

  [[nodiscard]] Bracket text() const { return {lo.text(), hi.text()}; }
};

/// Turns balls into decimals of `digits` correct significant digits, rounded outward with slack,
/// so that another program's enclosure fits inside even where the value is a short decimal.
/// Below the precision cap, a ball that is too wide makes `refine` start again.
class Rounding {
 public:
  struct NeedsPrecision {};

  Rounding(int digits, bool at_cap) : digits_(digits), at_cap_(at_cap) {}

  /// Undecided only at the cap.
  [[nodiscard]] Sign sign(const Ball& value) const;
  [[nodiscard]] Decimal down(const Ball& value) const;
  [[nodiscard]] Decimal up(const Ball& value) const;
  [[nodiscard]] DecimalBracket outward(const Range& value) const {
    return {down(value.lo), up(value.hi)};
  }
  [[nodiscard]] Bracket bracket(const Range& value) const { return outward(value).text(); }

  /// The same attempt with another number of digits.
  [[nodiscard]] Rounding to(int digits) const { return {digits, at_cap_}; }

 private:
  int digits_;
  bool at_cap_;
};

/// Throws InputError if `digits` is past the limit.
void require_digits(int digits);
long first_precision(int digits);
long precision_cap(int digits);

/// Returns attempt(rounding) at the first precision, doubling up to the cap, that is enough.
template <typename Attempt>
auto refine(int digits, const Attempt& attempt) {
  const long cap = precision_cap(digits);
  for (long bits = first_precision(digits); bits < cap; bits *= 2) {
    const Precision precision(bits);
    try {
      return attempt(Rounding(digits, false));
    } catch (const Rounding::NeedsPrecision&) {
      continue;
    }
  }
  const Precision precision(cap);
  return attempt(Rounding(digits, true));
}

/// The bracket rounded outward to the length that Rounding gives for `digits`.
Bracket shortened(const DecimalBracket& bracket, int digits);

}  // namespace driftcert
