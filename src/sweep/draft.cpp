#include "sweep/draft.hpp"

#include <fmt/core.h>

#include "driftcert/text.hpp"

namespace driftcert::sweeping {

void Draft::set(Parameter parameter, const std::vector<Rational>& value) {
  switch (parameter) {
    case Parameter::service_rates:
      system.service_rates = value;
      break;
    case Parameter::arrival_rate:
      system.arrival_rate = value.front();
      break;
    case Parameter::load:
      load = value.front();
      break;
    case Parameter::alpha:
      system.policy.alpha = value.front();
      break;
    case Parameter::beta:
      system.policy.beta = value.front();
      break;
    case Parameter::gamma:
      system.policy.gamma = value.front();
      break;
    case Parameter::c:
      system.policy.c = value.front();
      break;
  }
}

void Draft::mention(Parameter parameter, const std::vector<Rational>& value) {
  system.name += fmt::format("{}{}={}", system.name.empty() ? "" : " ", name_of(parameter),
                             printable(spaced(value), 24));
}

std::string spaced(const std::vector<Rational>& numbers) {
  std::string text;
  for (const Rational& number : numbers) text += (text.empty() ? "" : " ") + to_text(number);
  return text;
}

}  // namespace driftcert::sweeping
