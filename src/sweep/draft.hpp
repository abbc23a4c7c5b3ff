#pragma once

#include <array>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "driftcert/system.hpp"

namespace driftcert::sweeping {

/// What a sweep can vary, from the slowest to change to the fastest.
enum class Parameter { service_rates, arrival_rate, load, alpha, beta, gamma, c };

inline constexpr std::array<std::string_view, 7> parameter_names{
    "service_rates", "arrival_rate", "load", "alpha", "beta", "gamma", "c"};

inline std::string_view name_of(Parameter parameter) {
  return parameter_names[static_cast<std::size_t>(parameter)];
}

/// A point being put together. The load becomes an arrival rate once the servers are known.
struct Draft {
  System system;
  std::optional<Rational> load;

  /// `value` has one number, or one for each server.
  void set(Parameter parameter, const std::vector<Rational>& value);
  /// Adds "beta=0.5" to the name.
  void mention(Parameter parameter, const std::vector<Rational>& value);
};

/// The numbers, exact, with spaces between them.
std::string spaced(const std::vector<Rational>& numbers);

}  // namespace driftcert::sweeping
