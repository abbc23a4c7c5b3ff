#include "simulate/chain/softmax_weights.hpp"

#include <mpfr.h>

#include <algorithm>

namespace driftcert::chain {
namespace {

/// Enough bits to leave a 128-bit energy correctly rounded but for a negligible excess.
class WideReal {
 public:
  explicit WideReal(const Rational& number) {
    mpfr_init2(value_, 192);
    mpfr_set_q(value_, number.get_mpq_t(), MPFR_RNDN);
  }
  ~WideReal() { mpfr_clear(value_); }
  WideReal(const WideReal&) = delete;
  WideReal& operator=(const WideReal&) = delete;

  operator mpfr_ptr() { return value_; }

 private:
  mpfr_t value_;
};

/// Turns a natural logarithm into octaves, in fixed point.
mpz_class fixed_octaves(mpfr_ptr nats) {
  WideReal scaled(0);
  mpfr_const_log2(scaled, MPFR_RNDN);
  mpfr_div(scaled, nats, scaled, MPFR_RNDN);
  mpfr_mul_2ui(scaled, scaled, energy_fraction_bits, MPFR_RNDN);
  mpz_class rounded;
  mpfr_get_z(rounded.get_mpz_t(), scaled, MPFR_RNDN);
  return rounded;
}

Energy to_energy(const mpz_class& number) {
  return Energy{mpz_class(number >> 64).get_ui()} << 64 | number.get_ui();
}

}  // namespace

SoftmaxWeights::SoftmaxWeights(const System& system, const Parameters& parameters) {
  std::vector<mpz_class> offsets;
  for (const Rational& rate : system.service_rates) {
    // The excess over 1 keeps the logarithm accurate for a rate that is nearly 1.
    WideReal log_rate(rate < Rational(1, 2) ? rate : Rational(rate - 1));
    (rate < Rational(1, 2) ? mpfr_log : mpfr_log1p)(log_rate, log_rate, MPFR_RNDN);

    // -log w = slope * Q + (slope * c - gamma log mu), where slope = alpha / mu^beta.
    WideReal slope(-parameters.beta);
    mpfr_mul(slope, slope, log_rate, MPFR_RNDN);
    mpfr_exp(slope, slope, MPFR_RNDN);
    mpfr_mul_q(slope, slope, parameters.alpha.get_mpq_t(), MPFR_RNDN);
    WideReal offset(parameters.c);
    mpfr_fmms(offset, offset, slope, WideReal(parameters.gamma), log_rate, MPFR_RNDN);

    lines_.push_back({0, to_energy(fixed_octaves(slope))});
    offsets.push_back(fixed_octaves(offset));
  }
  const mpz_class least = *std::ranges::min_element(offsets);
  for (std::size_t i = 0; i < lines_.size(); ++i) lines_[i].offset = to_energy(offsets[i] - least);
  // MPFR caches its constants per thread, and this may be a thread that ends without notice.
  mpfr_free_cache2(MPFR_FREE_LOCAL_CACHE);
}

}  // namespace driftcert::chain
