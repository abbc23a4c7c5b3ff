#include "prove/state_evaluator.hpp"

#include "prove/constants.hpp"

namespace driftcert {
namespace {

Weights with_sums(std::vector<Ball> each) {
  Weights weights{std::move(each), {}, {}};
  weights.others.reserve(weights.each.size());
  for (const Ball& weight : weights.each) {
    weights.others.push_back(weights.total);
    weights.total += weight;
  }
  Ball later;
  for (std::size_t i = weights.each.size(); i-- > 0;) {
    weights.others[i] += later;
    later += weights.each[i];
  }
  return weights;
}

}  // namespace

StateEvaluator::StateEvaluator(const System& system, std::int64_t tabulated_length)
    : system_(system), lambda_(system.arrival_rate) {
  const EnclosedSystem enclosed(system);
  log_factor_ = lambda_ / enclosed.alpha;
  epsilon_ = drift_slope(enclosed).lo;
  R_ = drift_constant(enclosed).lo;
  const auto twins = first_twins(system);
  for (std::size_t i = 0; i < system.size(); ++i) {
    const EnclosedServer& exact = enclosed.servers[i];
    Server& server = servers_.emplace_back();
    server.rate = exact.rate.lo;
    server.scale = exact.scale.lo;
    server.scaled_rate = exact.scaled_rate.lo;
    server.log_empty_weight = -enclosed.alpha * exact.offset.lo;
    server.step = enclosed.alpha / server.scale;
    server.shrink = exp(-server.step);
    server.surplus = Ball(Rational(system.service_rates[i] - system.arrival_rate));
    server.first_twin = twins[i];
    for (std::int64_t length = 0; length <= tabulated_length; ++length) {
      server.tabulated_weights.push_back(exp(log_weight(i, length)));
    }
  }
}

Ball StateEvaluator::log_weight(std::size_t server, std::int64_t length) const {
  return servers_[server].log_empty_weight - servers_[server].step * length;
}

Weights StateEvaluator::weights(const State& state) const {
  std::vector<Ball> each;
  each.reserve(state.size());
  for (std::size_t i = 0; i < state.size(); ++i) {
    const auto& table = servers_[i].tabulated_weights;
    each.push_back(state[i] < std::ssize(table) ? table[state[i]] : exp(log_weight(i, state[i])));
  }
  return with_sums(std::move(each));
}

Ball StateEvaluator::arrival_drift(std::size_t server, std::int64_t length) const {
  return lambda_ * ldexp(2 * length + 1, -1) / servers_[server].scale;
}

Ball StateEvaluator::departure_drift(std::size_t server, std::int64_t length) const {
  return length == 0 ? Ball() : ldexp(1 - 2 * length, -1) * servers_[server].scaled_rate;
}

Ball StateEvaluator::drift(const State& state, const Ball& slope) const {
  const Weights routing = weights(state);
  Ball sum;
  for (std::size_t i = 0; i < state.size(); ++i) {
    sum += routing.probability(i) * arrival_drift(i, state[i]) + departure_drift(i, state[i]) +
           slope * state[i];
  }
  return sum;
}

Ball StateEvaluator::gradient(const Weights& weights, std::size_t server) const {
  return (servers_[server].rate - lambda_ * weights.probability(server)) / servers_[server].scale;
}

// Both increments form W(Q +- e_i) from the weights, since 1 - p_i cancels when p_i is near 1.
Ball StateEvaluator::arrival_increment(const Weights& weights, std::size_t server) const {
  const Ball after = weights.others[server] + weights.each[server] * servers_[server].shrink;
  return log_factor_ * log(after / weights.total) + servers_[server].scaled_rate;
}

Ball StateEvaluator::departure_increment(const Weights& weights, std::size_t server) const {
  const Ball after = weights.others[server] + weights.each[server] / servers_[server].shrink;
  return log_factor_ * log(after / weights.total) - servers_[server].scaled_rate;
}

Ball StateEvaluator::LH(const State& state, const Weights& weights) const {
  Ball arrivals;
  Ball departures;
  for (std::size_t i = 0; i < state.size(); ++i) {
    arrivals += weights.each[i] * arrival_increment(weights, i);
    if (state[i] > 0) departures += servers_[i].rate * departure_increment(weights, i);
  }
  return lambda_ * arrivals / weights.total + departures;
}

Ball StateEvaluator::interior_term(const State& state, const Weights& weights) const {
  Ball sum;
  for (std::size_t i = 0; i < state.size(); ++i) {
    if (state[i] == 0) continue;
    const Ball slope = gradient(weights, i);
    sum -= servers_[i].scale * slope * slope;
  }
  return sum;
}

// The m empty servers of one rate are pooled. With W' the weight of the rest,
// (mu - lambda p) W = (m mu - lambda) w + mu W', which does not cancel when m mu = lambda.
Ball StateEvaluator::boundary_term(const State& state, const Weights& weights) const {
  std::vector<long> empty_twins(state.size());
  std::vector<Ball> pools(state.size() + 1);
  for (std::size_t i = 0; i < state.size(); ++i) {
    const std::size_t first = servers_[i].first_twin;
    if (state[i] == 0) ++empty_twins[first];
    pools[state[i] == 0 ? first : state.size()] += weights.each[i];
  }
  const Weights pooled = with_sums(std::move(pools));
  Ball sum;
  for (std::size_t i = 0; i < state.size(); ++i) {
    const long twins = empty_twins[i];
    if (twins == 0) continue;
    const Server& server = servers_[i];
    const Ball surplus =
        twins == 1 ? server.surplus
                   : Ball(Rational(twins * system_.service_rates[i] - system_.arrival_rate));
    sum += pooled.each[i] / server.scale *
           (surplus * server.tabulated_weights[0] + server.rate * pooled.others[i]);
  }
  return lambda_ * sum / (weights.total * weights.total);
}

Ball StateEvaluator::gap(const State& state, const Weights& weights) const {
  Ball result = LH(state, weights) - interior_term(state, weights);
  for (std::size_t i = 0; i < state.size(); ++i) {
    if (state[i] > 0) continue;
    const Ball inward = min(gradient(weights, i), 0);
    result += servers_[i].scale * inward * inward;
  }
  return result;
}

const StateEvaluator& Evaluators::at_working_precision() const {
  const std::lock_guard lock(mutex_);
  return by_precision_.try_emplace(Precision::bits(), system_).first->second;
}

std::vector<std::size_t> first_twins(const System& system) {
  std::map<Rational, std::size_t> first_with_rate;
  std::vector<std::size_t> twins;
  twins.reserve(system.size());
  for (const Rational& rate : system.service_rates) {
    twins.push_back(first_with_rate.try_emplace(rate, twins.size()).first->second);
  }
  return twins;
}

}  // namespace driftcert
