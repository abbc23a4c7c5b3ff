#include "chain.hpp"

// The chain is monotone, so a move that leaves the table may borrow the value of a state below its
// target for the lower bound, and of a state above it for the upper bound.

namespace checker::mean_queue {
namespace {

/// Scratch space for the target of a move, so that no row allocates one.
class Target {
 public:
  State& of(const State& state, std::size_t server, int direction) {
    target_ = state;
    target_[server] += direction;
    return target_;
  }

 private:
  State target_;
};

/// Whether (1) holds at a row with value d.
template <class Real>
Truth lower_row(const Chains& chains, const Chain<Real>& chain, const Table& table,
                const State& state, double d, Target& target) {
  const auto arrival = [&](std::size_t i, const Real&) {
    return Real::of(table.find(target.of(state, i, 1)).value_or(d)) - Real::of(d);
  };
  const auto departure = [&](std::size_t i) {
    State& x = target.of(state, i, -1);
    std::optional<double> v = table.find(x);
    if (!v) v = table.walk(x, -1, [](std::size_t) {});
    return Real::of(v.value_or(0)) - Real::of(d);
  };
  return at_most(chain.lo, chains.drift(chain, state, arrival, departure));
}

/// Whether (2) holds at a row with value d. Each change is v - h(Q), where h = U - d.
template <class Real>
Truth upper_row(const Chains& chains, const Chain<Real>& chain, const Table& table,
                const State& state, double d, Target& target) {
  const auto arrival = [&](std::size_t i, const Real& p) -> Real {
    State& x = target.of(state, i, 1);
    Real outside = chain.rise(i, state[i]) + Real::of(d);
    if (const auto own = table.find(x)) return outside - Real::of(*own);
    if (p.upper() < 0.001) return outside;
    Real climb;
    const auto end = table.walk(x, 1, [&](std::size_t j) { climb = climb + chain.rise(j, x[j]); });
    if (!end) return outside;
    return min(outside, outside + climb - Real::of(*end));
  };
  const auto departure = [&](std::size_t i) {
    const Real outside = Real::of(d) - chain.rise(i, state[i] - 1);
    const auto own = table.find(target.of(state, i, -1));
    return own ? outside - Real::of(*own) : min(outside, Real(0));
  };
  return at_most(chains.drift(chain, state, arrival, departure), chain.hi);
}

void prove_rows(const Chains& chains, const Table& table, bool upper, const Context& context) {
  constexpr std::int64_t batch = 2048;
  const std::string name = upper ? "upper table" : "lower table";
  context.run(name, (table.rows() + batch - 1) / batch, [&](std::int64_t part) {
    State state(chains.system.size());
    Target target;
    for (auto row = part * batch; row < std::min((part + 1) * batch, table.rows()); ++row) {
      table.read_state(row, state);
      const Truth holds = chains.decide([&](const auto& chain) {
        return upper ? upper_row(chains, chain, table, state, table.value(row), target)
                     : lower_row(chains, chain, table, state, table.value(row), target);
      });
      if (holds == Truth::yes) continue;
      require(holds, "the " + name + " gives a drift of " + (upper ? "at most hi" : "at least lo") +
                         " at the state " + shown(state));
    }
  });
}

}  // namespace

void prove_lower_rows(const Chains& chains, const Table& table, const Context& context) {
  const State empty(chains.system.size());
  require(table.find(empty).has_value(), "the lower table holds the empty state");
  prove_rows(chains, table, false, context);
}

void prove_upper_rows(const Chains& chains, const Table& table, const Context& context) {
  prove_rows(chains, table, true, context);
}

}  // namespace checker::mean_queue
