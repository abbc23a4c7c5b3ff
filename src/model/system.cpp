#include "driftcert/system.hpp"

#include <fmt/core.h>

#include <cmath>

#include "driftcert/error.hpp"
#include "driftcert/limits.hpp"
#include "driftcert/text.hpp"
#include "model/ranges.hpp"

namespace driftcert {
namespace {

void require_summable(const std::vector<Rational>& rates) {
  mpz_class denominator = 1;
  for (const Rational& rate : rates) {
    denominator = lcm(denominator, rate.get_den());
    if (mpz_sizeinbase(denominator.get_mpz_t(), 10) > limits::denominator_digits) {
      throw InputError(
          fmt::format("service_rates: their common denominator is past the limit of {} digits",
                      limits::denominator_digits));
    }
  }
}

void require_subcritical(const System& system) {
  const Rational capacity = system.capacity();
  if (system.arrival_rate < capacity) return;
  throw InputError(fmt::format(
      "arrival_rate: the system is overloaded: {} is not below the total service rate {} (the "
      "load is {}, and must be below 1)",
      printable(to_text(system.arrival_rate)), printable(to_text(capacity)),
      system.arrival_rate == capacity ? "exactly 1"
                                      : fmt::format("{:.6g}", system.load().get_d())));
}

void require_chained(const std::vector<Layer>& layers) {
  for (std::size_t k = 0; k < layers.size(); ++k) {
    const Layer& layer = layers[k];
    const auto refuse = [k](std::string_view cause) {
      throw InputError(fmt::format("correction: layer {} {}", k + 1, cause));
    };
    if (layer.weights.empty() || layer.weights.size() != layer.bias.size()) {
      refuse("needs one row of weights for each bias, and at least one");
    }
    const std::size_t inputs = k == 0 ? layer.weights[0].size() : layers[k - 1].bias.size();
    for (std::size_t row = 0; row < layer.bias.size(); ++row) {
      if (layer.weights[row].size() != inputs)
        refuse(fmt::format("needs rows of {} weights", inputs));
      bool finite = std::isfinite(layer.bias[row]);
      for (const double weight : layer.weights[row]) finite = finite && std::isfinite(weight);
      if (!finite) refuse("holds a number that is not finite");
    }
  }
}

}  // namespace

Rational System::capacity() const {
  Rational sum;
  for (const Rational& rate : service_rates) sum += rate;
  return sum;
}

Rational System::load() const { return arrival_rate / capacity(); }

void require_in_range(std::string_view field, const Rational& value, Allowed allowed) {
  const std::string text = to_text(value);
  try {
    // Whatever is accepted must read back from the certificate that records it.
    parse_number(text);
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}: {}", field, error.what()));
  }
  if (allowed == Allowed::positive && value <= 0) {
    throw InputError(fmt::format("{}: must be positive, but is {}", field, printable(text)));
  }
  if (allowed == Allowed::not_negative && value < 0) {
    throw InputError(fmt::format("{}: must not be negative, but is {}", field, printable(text)));
  }
}

void require_representable_weights(const System& system) {
  const Parameters& policy = system.policy;
  const double offset_exponent =
      std::log10(policy.alpha.get_d()) + std::log10(1 + policy.c.get_d());
  for (std::size_t i = 0; i < system.size(); ++i) {
    const Rational& rate = system.service_rates[i];
    const double excess = Rational(rate - 1).get_d();
    const double rate_exponent =
        std::abs(excess) < 0.5 ? std::log1p(excess) / std::log(10) : std::log10(rate.get_d());
    const double scale_exponent = policy.beta.get_d() * rate_exponent;
    const auto require_moderate = [&](std::string_view name, double exponent) {
      if (std::abs(exponent) <= limits::power_exponent) return;
      throw InputError(fmt::format(
          "{0}: mu^{0} of server {1} is past the limit: it must lie between 1e-{2} and 1e{2}", name,
          i + 1, limits::power_exponent));
    };
    require_moderate("beta", scale_exponent);
    require_moderate("gamma", policy.gamma.get_d() * rate_exponent);
    if (offset_exponent - scale_exponent > limits::energy_exponent) {
      throw InputError(fmt::format(
          "alpha: alpha (1 + c) / mu^beta of server {} is past the limit of 1e{}; lower alpha or "
          "give the rates in a longer time unit",
          i + 1, limits::energy_exponent));
    }
  }
}

void validate(const System& system) {
  if (system.name.size() > limits::name_bytes) {
    throw InputError(fmt::format("name: past the limit of {} bytes", limits::name_bytes));
  }
  if (!is_utf8(system.name)) throw InputError("name: not UTF-8; save the file as UTF-8");
  if (system.service_rates.empty()) throw InputError("service_rates: there is no server");
  if (system.size() > limits::servers) {
    throw InputError(fmt::format("service_rates: {} servers are past the limit of {}",
                                 system.size(), limits::servers));
  }
  require_in_range("arrival_rate", system.arrival_rate, Allowed::positive);
  for (std::size_t i = 0; i < system.size(); ++i) {
    require_in_range(fmt::format("service_rates, server {}", i + 1), system.service_rates[i],
                     Allowed::positive);
  }
  const Parameters& policy = system.policy;
  require_in_range("alpha", policy.alpha, Allowed::positive);
  require_in_range("beta", policy.beta, Allowed::positive);
  require_in_range("gamma", policy.gamma, Allowed::any);
  require_in_range("c", policy.c, Allowed::not_negative);
  if (policy.correction) {
    require_in_range("correction.bound", policy.correction->bound, Allowed::not_negative);
    require_chained(policy.correction->layers);
  }
  require_summable(system.service_rates);
  require_subcritical(system);
  require_representable_weights(system);
}

}  // namespace driftcert
