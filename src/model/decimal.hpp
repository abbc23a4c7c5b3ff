#pragma once

#include <compare>
#include <cstdint>
#include <string>

#include "driftcert/number.hpp"

namespace driftcert {

/// significand * 10^exponent, for exponents far too large to expand.
struct Decimal {
  mpz_class significand;
  std::int64_t exponent = 0;

  /// Plain notation for everyday sizes, else scientific. Trailing zeros are dropped.
  [[nodiscard]] std::string text() const;
  /// Expands the power of ten, so the exponent must be moderate.
  [[nodiscard]] Rational rational() const;

  std::strong_ordering operator<=>(const Decimal& other) const;
  bool operator==(const Decimal& other) const { return std::is_eq(*this <=> other); }
};

enum class Toward { below, nearest, above };

Decimal rounded(const Rational& value, int digits, Toward direction);
Decimal rounded(const Decimal& value, int digits, Toward direction);

}  // namespace driftcert
