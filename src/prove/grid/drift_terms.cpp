#include "prove/grid/drift_terms.hpp"

#include <numeric>
#include <stdexcept>

#include "prove/state_evaluator.hpp"

namespace driftcert::grid {
namespace {

/// The limits keep |log w| below 2^74, which leaves some 180 bits for a mantissa.
constexpr long table_bits = 256;

/// The double nearest to `value`, checked to be within 2u * `size` of it, or to have underflowed.
double checked_double(const Ball& value, const Ball& size) {
  const double result = value.approximate();
  const Ball allowed = ldexp(size, -52) + ldexp(1, -1021);
  if ((allowed - abs(value - Ball::exactly(result))).sign() != Sign::positive) {
    throw std::logic_error("a table entry of the drift kernel misses its error bound");
  }
  return result;
}

/// Small numbers in the order of `exponents`, with every difference up to the largest shift
/// kept. The kernel cuts larger differences anyway, and the exponents may not fit a double.
std::vector<double> compressed(const std::vector<mpz_class>& exponents) {
  std::vector<std::size_t> order(exponents.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order,
                    [&](std::size_t i, std::size_t j) { return exponents[i] < exponents[j]; });
  std::vector<double> result(exponents.size());
  for (std::size_t k = 1; k < order.size(); ++k) {
    const mpz_class difference = exponents[order[k]] - exponents[order[k - 1]];
    result[order[k]] = result[order[k - 1]] + std::min(difference.get_d(), largest_shift);
  }
  return result;
}

/// Splits a positive ball into a mantissa, whose centre is in [1/2, 1), and an exponent.
std::pair<Ball, mpz_class> split_exponent(Ball value) {
  mpz_class exponent;
  fmpz_t shift;
  fmpz_init(shift);
  fmpz_get_mpz(exponent.get_mpz_t(), ARF_EXPREF(arb_midref(value.raw())));
  fmpz_neg(shift, ARF_EXPREF(arb_midref(value.raw())));
  arb_mul_2exp_fmpz(value.raw(), value.raw(), shift);
  fmpz_clear(shift);
  return {std::move(value), exponent};
}

}  // namespace

DriftTerms::DriftTerms(const System& system, std::int64_t radius) : lengths_(radius + 1) {
  // Epsilon holds Lambda - lambda, which is exact before it becomes a ball, so nothing cancels.
  const Precision precision(table_bits);
  const StateEvaluator model(system);
  const auto linear_size = [&](std::size_t server, std::int64_t length) {
    return model.epsilon() * length - model.departure_drift(server, length);
  };
  Ball largest_routed;
  for (std::size_t i = 0; i < system.size(); ++i) {
    largest_routed = max(largest_routed, model.arrival_drift(i, radius));
    unit_ += linear_size(i, radius);
  }
  unit_ += largest_routed;

  std::vector<mpz_class> exponents;
  for (std::size_t i = 0; i < system.size(); ++i) {
    for (std::int64_t length = 0; length <= radius; ++length) {
      const auto [mantissa, exponent] = split_exponent(exp(model.log_weight(i, length)));
      const Ball routed = mantissa * model.arrival_drift(i, length) / unit_;
      const Ball linear = (model.epsilon() * length + model.departure_drift(i, length)) / unit_;
      blocks_.push_back({checked_double(mantissa, mantissa), checked_double(routed, routed),
                         checked_double(linear, linear_size(i, length) / unit_)});
      exponents.push_back(exponent);
    }
  }
  const std::vector<double> small_exponents = compressed(exponents);
  for (std::size_t k = 0; k < blocks_.size(); ++k) blocks_[k].exponent = small_exponents[k];
}

Block DriftTerms::joined(std::size_t first, std::span<const std::int64_t> lengths) const {
  Block block;
  for (const std::int64_t length : lengths) block = join(block, at(first++, length));
  return block;
}

}  // namespace driftcert::grid
