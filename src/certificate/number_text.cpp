#include "certificate/number_text.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <cstdlib>

#include "driftcert/certificate.hpp"
#include "driftcert/error.hpp"
#include "driftcert/limits.hpp"
#include "driftcert/text.hpp"
#include "model/decimal.hpp"

namespace driftcert {
namespace {

/// value * 10^exponent.
struct ClaimNumber {
  Rational value;
  std::int64_t exponent = 0;

  [[nodiscard]] Decimal round(int digits, Toward direction) const {
    Decimal result = rounded(value, digits, direction);
    result.exponent += exponent;
    return result;
  }
};

/// Removes from `text` the first of `marks` and all that follows, and returns what follows.
std::optional<std::string> split_off(std::string& text, const char* marks) {
  const std::size_t mark = text.find_first_of(marks);
  if (mark == std::string::npos) return std::nullopt;
  std::string tail = text.substr(mark + 1);
  text.erase(mark);
  return tail;
}

ClaimNumber read_claim_number(const std::string& text) {
  const auto require = [&](bool condition, std::string_view cause) {
    if (!condition) throw InputError(fmt::format("\"{}\" {}", printable(text), cause));
  };
  const auto digits = [&](const std::string& part) {
    require(!part.empty() && part.find_first_not_of("0123456789") == std::string::npos,
            "is not a decimal or a fraction");
    return part;
  };
  require(text.size() <= limits::claim_number_characters,
          fmt::format("is past the limit of {} characters", limits::claim_number_characters));

  const bool negative = text.starts_with('-');
  std::string head = text.substr(negative ? 1 : 0);
  ClaimNumber number;
  if (const auto denominator = split_off(head, "/")) {
    const mpz_class divisor(digits(*denominator), 10);
    require(divisor != 0, "divides by zero");
    number.value = Rational(mpz_class(digits(head), 10)) / divisor;
  } else {
    if (const auto power = split_off(head, "eE")) {
      const std::string size = digits(power->substr(power->find_first_of("+-") == 0 ? 1 : 0));
      const auto parsed = std::from_chars(size.data(), size.data() + size.size(), number.exponent);
      require(parsed.ec == std::errc() && number.exponent <= limits::claim_exponent,
              "has an exponent past the limit of 1e18");
      if (power->starts_with('-')) number.exponent = -number.exponent;
    }
    const auto decimals = split_off(head, ".");
    number.value = mpz_class(digits(head) + (decimals ? digits(*decimals) : ""), 10);
    if (decimals) number.exponent -= std::ssize(*decimals);
  }
  if (negative) number.value = -number.value;
  return number;
}

}  // namespace

void require_claim_number(const std::string& text) { read_claim_number(text); }

std::string proved_digits(const Bracket& bracket, int digits) {
  const ClaimNumber lo = read_claim_number(bracket.lo);
  const ClaimNumber hi = read_claim_number(bracket.hi);
  const int fewest = std::min(digits, 6);
  for (int shown = digits; shown >= fewest; --shown) {
    // Rounding is monotone, so every value between the ends rounds to the same digits.
    const Decimal value = lo.round(shown, Toward::nearest);
    if (value == hi.round(shown, Toward::nearest)) return value.text();
  }
  return fmt::format("[{}, {}]", lo.round(fewest, Toward::below).text(),
                     hi.round(fewest, Toward::above).text());
}

std::string rounded_down(const std::string& number, int digits) {
  return read_claim_number(number).round(digits, Toward::below).text();
}

std::string rounded_up(const std::string& number, int digits) {
  return read_claim_number(number).round(digits, Toward::above).text();
}

double approximate(const std::string& number) {
  return std::strtod(read_claim_number(number).round(20, Toward::nearest).text().c_str(), nullptr);
}

double approximate(const Bracket& bracket) {
  return approximate(bracket.lo) / 2 + approximate(bracket.hi) / 2;
}

}  // namespace driftcert
