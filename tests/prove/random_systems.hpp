#pragma once

#include <rapidcheck.h>
#include <catch2/catch.hpp>

#include <rapidcheck/catch.h>

#include "driftcert/system_file.hpp"

// Draws for use inside a RapidCheck property. A failure shrinks, and prints the system.
namespace driftcert::testing {

inline long draw(long least, long most) {
  return *rc::gen::resize(rc::kNominalSize, rc::gen::inRange(least, most + 1));
}

/// Rates in tenths, so that some are equal; alpha from 0.01 to 9 * 10^`largest_alpha_exponent`.
inline System random_system(long most_servers = 5, long largest_alpha_exponent = 1) {
  System system;
  for (long left = draw(1, most_servers); left > 0; --left) {
    system.service_rates.emplace_back(Rational(draw(3, 30)) / 10);
  }
  system.arrival_rate = system.capacity() * draw(1, 99) / 100;
  system.policy = {draw(1, 9) * power_of_ten(draw(-2, largest_alpha_exponent)),
                   Rational(draw(1, 30)) / 20,
                   Rational(draw(-8, 8)) / 4,
                   Rational(draw(0, 8)) / 4,
                   {}};
  RC_LOG() << to_yaml(system);
  return system;
}

inline State random_state(const System& system, long longest = 12) {
  State state(system.size());
  for (auto& length : state) length = draw(0, 2) == 0 ? 0 : draw(1, longest);
  return state;
}

}  // namespace driftcert::testing
