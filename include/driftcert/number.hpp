#pragma once

#include <gmpxx.h>

#include <string>
#include <string_view>
#include <vector>

namespace driftcert {

/// An exact rational number.
using Rational = mpq_class;

/// Reads a decimal ("0.1", "1e-7") or a fraction ("1/3") as exactly the number typed.
/// Throws InputError with the cause.
Rational parse_number(std::string_view text);

/// Reads a comma-separated list of numbers.
std::vector<Rational> parse_numbers(std::string_view text);

/// The exact text of a number: a decimal where one exists, else a fraction.
std::string to_text(const Rational& number);

/// 10^exponent.
Rational power_of_ten(long exponent);

/// The decimal of at most `digits` significant digits nearest to a finite `value`.
Rational short_decimal(double value, int digits);

}  // namespace driftcert
