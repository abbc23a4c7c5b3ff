#include "model/decimal.hpp"

#include <fmt/core.h>

namespace driftcert {
namespace {

/// The e with 10^e <= |value| < 10^(e+1).
long decade(const Rational& value) {
  // Each digit count is exact or one too many, so this starts at or above e.
  long e = static_cast<long>(mpz_sizeinbase(value.get_num_mpz_t(), 10)) -
           static_cast<long>(mpz_sizeinbase(value.get_den_mpz_t(), 10)) + 1;
  while (abs(value) < power_of_ten(e)) --e;
  return e;
}

}  // namespace

std::string Decimal::text() const {
  if (significand == 0) return "0";
  std::string digits = mpz_class(abs(significand)).get_str();
  const std::int64_t point = std::ssize(digits) + exponent;
  digits.erase(digits.find_last_not_of('0') + 1);
  const std::int64_t zeros = point - std::ssize(digits);
  if (zeros > 15 || point < -6) {
    if (digits.size() > 1) digits.insert(1, ".");
    digits += fmt::format("e{}", point - 1);
  } else if (zeros >= 0) {
    digits.append(zeros, '0');
  } else if (point > 0) {
    digits.insert(point, ".");
  } else {
    digits.insert(0, "0." + std::string(-point, '0'));
  }
  return significand < 0 ? "-" + digits : digits;
}

Rational Decimal::rational() const { return significand * power_of_ten(exponent); }

std::strong_ordering Decimal::operator<=>(const Decimal& other) const {
  const int sign = sgn(significand);
  if (sign == 0 || sign != sgn(other.significand)) return sign <=> sgn(other.significand);
  const std::int64_t decades =
      (decade(significand) + exponent) - (decade(other.significand) + other.exponent);
  if (decades != 0) return sign * decades <=> 0;
  return cmp(significand * power_of_ten(exponent - other.exponent), other.significand) <=> 0;
}

Decimal rounded(const Rational& value, int digits, Toward direction) {
  if (value == 0) return {};
  Decimal result{0, decade(value) + 1 - digits};
  Rational scaled = value / power_of_ten(result.exponent);
  if (direction == Toward::nearest) scaled += Rational(1, 2);
  const auto divide = direction == Toward::above ? mpz_cdiv_q : mpz_fdiv_q;
  divide(result.significand.get_mpz_t(), scaled.get_num_mpz_t(), scaled.get_den_mpz_t());
  return result;
}

Decimal rounded(const Decimal& value, int digits, Toward direction) {
  Decimal result = rounded(Rational(value.significand), digits, direction);
  result.exponent += value.exponent;
  return result;
}

}  // namespace driftcert
