#include "chain.hpp"

#include <algorithm>

namespace checker::mean_queue {
namespace {

/// The model's energy Q_i / D_i + kappa_i, times the largest D and less a constant, is the score.
template <class Real>
Chain<Real> make_chain(const System& system, const Entry& entry, const Precise& model) {
  Interval unit = model.servers[0].scale;
  Interval least_offset = model.servers[0].offset;
  for (const Server<Interval>& server : model.servers) {
    unit = max(unit, server.scale);
    least_offset = min(least_offset, server.offset);
  }
  const auto enclosed = [](const Rational& value) { return Real(Interval(value)); };
  const Interval A = model.alpha / unit;
  Chain<Real> chain;
  chain.lambda = enclosed(system.arrival_rate / system.capacity);
  chain.A = Real(A);
  chain.a = enclosed(entry.a);
  chain.b = enclosed(entry.b);
  chain.E = Real(entry.rule == Rule::softmax ? Interval(entry.spread) / A : 0);
  chain.lo = enclosed(entry.lo);
  chain.hi = enclosed(entry.hi);
  for (std::size_t i = 0; i < system.size(); ++i) {
    chain.mu.push_back(enclosed(system.rates[i] / system.capacity));
    chain.delta.emplace_back(unit / model.servers[i].scale);
    chain.offset.emplace_back(unit * (model.servers[i].offset - least_offset));
  }
  return chain;
}

}  // namespace

Chains::Chains(const System& its_system, const Entry& its_entry)
    : system(its_system), entry(its_entry) {
  const Ladder ladder(system, entry.parameters, constant_bits);
  precise = make_chain<Interval>(system, entry, ladder.at(constant_bits));
  rough = make_chain<Rough>(system, entry, ladder.at(constant_bits));
}

std::vector<std::size_t> Chains::least(std::vector<std::size_t> servers, const State& state) const {
  const auto before = [&](std::size_t i, std::size_t j) {
    if (entry.rule == Rule::jsq) return state[i] < state[j];
    return system.rates[j] * (state[i] + 1) < system.rates[i] * (state[j] + 1);
  };
  const std::size_t first = std::ranges::min(servers, before);
  std::erase_if(servers, [&](std::size_t i) { return i != first && before(first, i); });
  return servers;
}

}  // namespace checker::mean_queue
