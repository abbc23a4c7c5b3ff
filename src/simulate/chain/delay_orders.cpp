#include "simulate/chain/delay_orders.hpp"

namespace driftcert::chain {

std::vector<mpz_class> whole_rates(const std::vector<Rational>& rates) {
  mpz_class divisor = 0;
  mpz_class multiple = 1;
  for (const Rational& rate : rates) {
    divisor = gcd(divisor, rate.get_num());
    multiple = lcm(multiple, rate.get_den());
  }
  std::vector<mpz_class> whole;
  whole.reserve(rates.size());
  for (const Rational& rate : rates) {
    whole.emplace_back(rate.get_num() / divisor * (multiple / rate.get_den()));
  }
  return whole;
}

bool RoundedDelays::suits(const std::vector<mpz_class>& rates) {
  return *std::ranges::max_element(rates) < 1 << 20;
}

RoundedDelays::RoundedDelays(const std::vector<mpz_class>& rates) {
  for (const mpz_class& rate : rates) rates_.push_back(rate.get_d());
}

ExactDelays::ExactDelays(const std::vector<mpz_class>& rates) : distinct_rates_(rates) {
  std::ranges::sort(distinct_rates_);
  distinct_rates_.erase(std::unique(distinct_rates_.begin(), distinct_rates_.end()),
                        distinct_rates_.end());
  for (const mpz_class& rate : rates) {
    Rational service_time(distinct_rates_.back(), rate);
    service_time.canonicalize();
    const auto index = std::ranges::lower_bound(distinct_rates_, rate) - distinct_rates_.begin();
    servers_.push_back({service_time < 1e280 ? service_time.get_d() : std::nan(""),
                        static_cast<std::int32_t>(index)});
  }
}

int ExactDelays::compare(const Node& left, const Node& right) const {
  if (left.mass == 0 || right.mass == 0) return right.mass - left.mass;
  if (left.rate == right.rate) return (left.jobs > right.jobs) - (left.jobs < right.jobs);
  thread_local mpz_class difference;
  mpz_mul_ui(difference.get_mpz_t(), distinct_rates_[right.rate].get_mpz_t(), left.jobs);
  mpz_submul_ui(difference.get_mpz_t(), distinct_rates_[left.rate].get_mpz_t(), right.jobs);
  return sgn(difference);
}

}  // namespace driftcert::chain
