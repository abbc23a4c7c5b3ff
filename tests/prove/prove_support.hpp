#pragma once

#include <catch2/catch.hpp>

#include "driftcert/certify.hpp"
#include "prove/ball.hpp"
#include "support/support.hpp"

namespace driftcert::testing {

/// A certificate's decimal as a ball, whatever its exponent.
inline Ball ball_of(const std::string& text) {
  Ball result;
  if (arb_set_str(result.raw(), text.c_str(), Precision::bits()) != 0) FAIL("no decimal: " << text);
  return result;
}

inline bool proved_less(const Ball& x, const Ball& y) { return (y - x).sign() == Sign::positive; }

inline bool encloses(const Bracket& bracket, const Ball& value) {
  return proved_less(ball_of(bracket.lo), value) && proved_less(value, ball_of(bracket.hi));
}

/// Whether the whole bracket is within one unit of the last digit printed in `reference`.
inline bool matches(const Bracket& bracket, const std::string& reference) {
  const Precision precision(512);
  std::string unit = reference.substr(reference.starts_with('-') ? 1 : 0);
  const std::size_t end = std::min(unit.find('e'), unit.size());
  for (std::size_t k = 0; k < end; ++k) {
    if (unit[k] != '.') unit[k] = k + 1 == end ? '1' : '0';
  }
  UNSCOPED_INFO("[" << bracket.lo << ", " << bracket.hi << "] against " << reference);
  return proved_less(ball_of(reference) - ball_of(unit), ball_of(bracket.lo)) &&
         proved_less(ball_of(bracket.hi), ball_of(reference) + ball_of(unit));
}

/// Whether the bracket is exactly zero, or narrower than 10^-digits of its size.
inline bool as_narrow_as(const Bracket& bracket, int digits) {
  if (bracket == Bracket{"0", "0"}) return true;
  const Precision precision(4L * digits + 256);
  const Ball width = ball_of(bracket.hi) - ball_of(bracket.lo);
  return width.sign() == Sign::positive &&
         proved_less(width, abs(ball_of(bracket.lo)) * Ball(power_of_ten(-digits)));
}

inline bool overlap(const Bracket& x, const Bracket& y) {
  const Precision precision(4096);
  return !proved_less(ball_of(x.hi), ball_of(y.lo)) && !proved_less(ball_of(y.hi), ball_of(x.lo));
}

}  // namespace driftcert::testing
