#include "system.hpp"

#include <cmath>
#include <map>

namespace checker {
namespace {

Rational system_number(const Field& field) {
  static const Rational largest = Number("1e300", in_system, "").exact();
  static const Rational smallest = 1 / largest;
  Rational value = field.number(in_system).exact();
  expect(value == 0 || (abs(value) >= smallest && abs(value) <= largest), field.path(),
         "its magnitude is past the limits of 1e-300 and 1e300");
  return value;
}

Rational positive_number(const Field& field) {
  Rational value = system_number(field);
  expect(value > 0, field.path(), "must be positive");
  return value;
}

Rational nonnegative_number(const Field& field) {
  Rational value = system_number(field);
  expect(value >= 0, field.path(), "must not be negative");
  return value;
}

/// An estimate, used for limits only.
double decades(const Rational& value) {
  if (value < 2 && 2 * value > 1)
    return std::log1p((value - 1).convert_to<double>()) / std::log(10);
  return std::log10(value.convert_to<double>());
}

void read_rates(const Field& field, System& system) {
  static const Integer denominator_limit = pow(Integer(10), 20'000);
  Integer common = 1;
  std::map<Rational, std::size_t> latest;
  for (const Field& item : field.items()) {
    const Rational& rate = system.rates.emplace_back(positive_number(item));
    common = lcm(common, denominator(rate));
    expect(common < denominator_limit, field.path(),
           "their common denominator is past the limit of 20,000 digits");
    const std::size_t index = system.size() - 1;
    system.twin.push_back(std::exchange(latest.try_emplace(rate, index).first->second, index));
  }
  // Adding over the common denominator saves a long gcd for each server.
  Integer sum = 0;
  for (const Rational& rate : system.rates) sum += common / denominator(rate) * numerator(rate);
  system.capacity = Rational(sum) / common;
}

std::string shown_number(const Field& field) { return field.number(in_system).shown(); }

void limit_weights(const Field& field, const Parameters& policy,
                   const std::vector<Rational>& rates) {
  constexpr double leeway = 1e-6;  // so that the estimates never refuse what is within the limits
  const auto beta = policy.beta.convert_to<double>();
  const double power = std::max(beta, std::abs(policy.gamma.convert_to<double>()));
  const double sharpness = decades(policy.alpha) + decades(1 + policy.c);
  for (const Rational& rate : rates) {
    const double size = decades(rate);
    expect(power * std::abs(size) <= 1000 + leeway, field.path(),
           "mu^beta or mu^gamma is past the limits of 1e-1000 and 1e1000");
    expect(sharpness - beta * size <= 17 + leeway, field.path(),
           "alpha (1 + c) / mu^beta is past the limit of 1e17");
  }
}

}  // namespace

Parameters read_parameters(const Field& field) {
  return {positive_number(field["alpha"]), nonnegative_number(field["beta"]),
          system_number(field["gamma"]), nonnegative_number(field["c"])};
}

std::string shown_parameters(const Field& field) {
  return "(" + shown_number(field["alpha"]) + ", " + shown_number(field["beta"]) + ", " +
         shown_number(field["gamma"]) + ", " + shown_number(field["c"]) + ")";
}

System read_system(const Field& field) {
  field.allow_keys({"name", "arrival_rate", "service_rates", "policy", "tolerance"});
  if (const auto name = field.find("name")) {
    expect(name->text().size() <= 1000, name->path(), "is past the limit of 1,000 bytes");
  }
  System system;
  system.arrival_rate = positive_number(field["arrival_rate"]);
  read_rates(field["service_rates"], system);

  const Field policy = field["policy"];
  policy.allow_keys({"alpha", "beta", "gamma", "c", "correction_bound"});
  system.policy = read_parameters(policy);
  limit_weights(policy, system.policy, system.rates);
  expect(system.policy.beta > 0, policy["beta"].path(), "must be positive");

  std::string rates;
  for (const Field& rate : field["service_rates"].items()) {
    if (rates.size() > 80) {
      rates += ", ...";
      break;
    }
    rates += (rates.empty() ? "" : ", ") + shown_number(rate);
  }
  system.description = "arrival rate " + shown_number(field["arrival_rate"]) + ", " +
                       counted(std::ssize(system.rates), "server") + " (" + rates +
                       "), (alpha, beta, gamma, c) = " + shown_parameters(policy);
  if (const auto tolerance = field.find("tolerance")) {
    system.tolerance = nonnegative_number(*tolerance);
    system.has_tolerance = true;
    system.description +=
        ", and all rates within a share " + shown_number(*tolerance) + " of these";
  }
  if (const auto bound = policy.find("correction_bound")) {
    system.correction_bound = nonnegative_number(*bound);
    system.has_correction = true;
    system.description += ", with any correction of size at most " + shown_number(*bound);
  }
  // This also rules out a tolerance of 1 or more, and an empty list of servers.
  expect((1 + system.tolerance) * system.arrival_rate < (1 - system.tolerance) * system.capacity,
         field.path(), "is overloaded: the arrival rate must stay below the total service rate");
  return system;
}

}  // namespace checker
