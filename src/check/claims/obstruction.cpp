#include <algorithm>
#include <atomic>
#include <set>

#include "../numeric/grid.hpp"
#include "claim.hpp"

namespace checker {
namespace obstruction {

struct Witness {
  State state;
  Bracket boundary_term;
};

struct Claim {
  std::int64_t radius;
  std::int64_t boundary_states;
  std::int64_t positive;
  std::int64_t undecided;
  Bracket max_gap;
  std::vector<Witness> witnesses;
};

/// Interior states are those of a grid with N fewer jobs, each queue raised by one.
Integer boundary_size(std::size_t servers, std::int64_t radius) {
  return grid_size(servers, radius) - grid_size(servers, radius - static_cast<long>(servers));
}

bool on_boundary(const State& state) { return std::ranges::min(state) == 0; }

/// d_i H = (mu_i - lambda p_i) / D_i.
template <class Real>
Real gradient(const Model<Real>& model, const Weights<Real>& weights, std::size_t i) {
  const Server<Real>& server = model.servers[i];
  return (server.rate - model.arrival_rate * weights.probability(i)) / server.scale;
}

/// LH minus the ODE's dH/dt. At an empty queue only a negative gradient moves the ODE.
template <class Real>
Real gap(const Model<Real>& model, const State& state, const Weights<Real>& weights) {
  Real sum = potential_drift(model, state, weights);
  for (std::size_t i = 0; i < state.size(); ++i) {
    Real slope = gradient(model, weights, i);
    if (state[i] == 0) slope = min(slope, Real(0));
    sum = sum + model.servers[i].scale * slope * slope;
  }
  return sum;
}

/// B W / lambda, which has the sign of B.
Rough rough_boundary_term(const Model<Rough>& model, const State& state,
                          const Weights<Rough>& weights) {
  Rough sum;
  for (std::size_t i = 0; i < state.size(); ++i) {
    if (state[i] == 0) sum = sum + weights.values[i] * gradient(model, weights, i);
  }
  return sum;
}

/// For the last server of each rate, how many servers of that rate are empty; 0 for the others.
std::vector<long> empty_by_rate(const System& system, const State& state) {
  std::vector<long> empty(state.size());
  for (std::size_t i = 0; i < state.size(); ++i) {
    empty[i] = std::exchange(empty[system.twin[i]], 0) + (state[i] == 0 ? 1 : 0);
  }
  return empty;
}

/// B. If m empty servers share the rate mu and the weight w, and the others weigh W' together, then
/// (mu - lambda p) W = (m mu - lambda) w + mu W', and the difference is taken in rationals.
Interval boundary_term(const System& system, const Precise& model, const State& state) {
  const Weights<Interval> weights = weights_at(model, state);
  const std::vector<long> empty = empty_by_rate(system, state);
  // Entry i gathers the weight of the empty servers that empty[i] counts.
  std::vector<Interval> gathered(state.size());
  Interval busy;
  for (std::size_t i = 0; i < state.size(); ++i) {
    gathered[i] = std::exchange(gathered[system.twin[i]], 0);
    Interval& sum = state[i] == 0 ? gathered[i] : busy;
    sum = sum + weights.values[i];
  }
  const std::vector<Interval> others = sums_of_others(gathered);
  Interval sum;
  for (std::size_t i = 0; i < state.size(); ++i) {
    if (empty[i] == 0) continue;
    const Interval surplus(system.rates[i] * empty[i] - system.arrival_rate);
    const Interval pull =
        surplus * gathered[i] / empty[i] + model.servers[i].rate * (others[i] + busy);
    sum = sum + gathered[i] * pull / model.servers[i].scale;
  }
  return model.arrival_rate * sum / (weights.total * weights.total);
}

/// Whether m mu >= lambda for every rate with empty servers. Then B > 0 even if it underflows: W'
/// is positive unless m = N, and N mu > lambda.
bool has_only_surplus(const System& system, const State& state) {
  const std::vector<long> empty = empty_by_rate(system, state);
  for (std::size_t i = 0; i < state.size(); ++i) {
    if (empty[i] > 0 && system.rates[i] * empty[i] < system.arrival_rate) return false;
  }
  return true;
}

/// Visits boundary states, from any number of threads, and keeps the tallies.
class Audit {
 public:
  Audit(const Claim& claim, const Context& context)
      : claim_(claim), system_(context.system), ladder_(context.ladder), rough_(ladder_.rough()) {
    const Precision precision(64);
    lo_ = Rough(claim.max_gap.lo.enclosure());
    hi_ = Rough(claim.max_gap.hi.enclosure());
  }

  void visit(const State& state) {
    const Weights<Rough> weights = weights_at(rough_, state);
    tally_sign(state, rough_boundary_term(rough_, state, weights));
    bound_gap(state, gap(rough_, state, weights));
  }

  std::atomic<std::int64_t> positive = 0;  ///< B > 0 is proved
  std::atomic<std::int64_t> open = 0;      ///< neither B > 0 nor B <= 0 is proved
  std::atomic<std::int64_t> doubtful = 0;  ///< the enclosure of B at 64 bits holds zero
  std::atomic<bool> reaches_lo = false;    ///< some gap is at least the bracket's lower end

 private:
  void tally_sign(const State& state, const Rough& estimate) {
    if (estimate.lower() > 0) ++positive;
    if (estimate.lower() > 0 || estimate.upper() < 0) return;
    bool first = true;
    const auto is_positive = [&](const Precise& model) {
      const Interval B = boundary_term(system_, model, state);
      const Truth answer = below(Interval(0), B);
      const bool signed_at_once = answer == Truth::yes || below(B, Interval(0)) == Truth::yes;
      if (std::exchange(first, false) && !signed_at_once) ++doubtful;
      return answer == Truth::unknown && has_only_surplus(system_, state) ? Truth::yes : answer;
    };
    const Truth answer = ladder_.decide(is_positive, 64, 8192);
    if (answer == Truth::yes) ++positive;
    if (answer == Truth::unknown) ++open;
  }

  void bound_gap(const State& state, const Rough& estimate) {
    const bool known_below_hi = at_most(estimate, hi_) == Truth::yes;
    const bool may_reach_lo = !reaches_lo && at_most(lo_, estimate) != Truth::no;
    if ((known_below_hi && !may_reach_lo) || !is_representative(system_, state)) return;
    const Bracket& bracket = claim_.max_gap;
    Truth below_hi = Truth::unknown;
    ladder_.decide([&](const Precise& model) {
      const Interval value = gap(model, state, weights_at(model, state));
      const Truth above_lo = at_most(bracket.lo.enclosure(), value);
      if (above_lo == Truth::yes) reaches_lo = true;
      below_hi = at_most(value, bracket.hi.enclosure());
      return above_lo == Truth::unknown && !reaches_lo ? Truth::unknown : below_hi;
    });
    require(below_hi, "max_gap: the gap at " + shown(state) + " is at most " + bracket.hi.shown());
  }

  const Claim& claim_;
  const System& system_;
  const Ladder& ladder_;
  Model<Rough> rough_;
  Rough lo_;
  Rough hi_;
};

void prove_witnesses(const Claim& claim, const Context& context) {
  require(std::ssize(claim.witnesses) <= claim.positive, "there are at most `positive` witnesses");
  std::set<State> seen;
  for (const Witness& witness : claim.witnesses) {
    const std::string name = "the witness " + shown(witness.state);
    require(seen.insert(witness.state).second, name + " is listed once");
    require(on_boundary(witness.state), name + " has an empty queue");
    require(jobs(witness.state) <= claim.radius, name + " is in the grid");
    require(witness.boundary_term.lo.sign() > 0, name + " has a positive bracket");
  }
  context.run("witnesses", std::ssize(claim.witnesses), [&](std::int64_t index) {
    const Witness& witness = claim.witnesses[index];
    const Quantity B = [&](const Precise& model) {
      return boundary_term(context.system, model, witness.state);
    };
    require_within(context.ladder, "B at the witness " + shown(witness.state), B,
                   witness.boundary_term);
  });
}

std::string prove(const Claim& claim, const Context& context) {
  const std::size_t servers = context.system.size();
  const auto size = boundary_size(servers, claim.radius).convert_to<std::int64_t>();
  const std::string states = counted(size, "boundary state");
  require(
      claim.boundary_states == size,
      "boundary_states is " + std::to_string(claim.boundary_states) + "; the grid has " + states);
  prove_witnesses(claim, context);

  Audit audit(claim, context);
  const auto parts = std::clamp<std::int64_t>(size * static_cast<long>(servers) >> 13, 1, 4096);
  context.run("obstruction audit", parts, [&](std::int64_t part) {
    for (GridWalk walk(servers, claim.radius, part, parts); !walk.done(); walk.next()) {
      if (on_boundary(walk.state())) {
        audit.visit(walk.state());
      } else {
        walk.skip_row();
      }
    }
  });

  const std::string found = "; the checker finds " + std::to_string(audit.positive) +
                            " positive and " + std::to_string(audit.open) + " undecided";
  const auto proved = [&](bool holds) {
    return holds ? Truth::yes : audit.open > 0 ? Truth::unknown : Truth::no;
  };
  require(proved(claim.positive <= audit.positive),
          "B is positive at " + counted(claim.positive, "state") + found);
  require(proved(audit.positive + audit.open - claim.positive <= claim.undecided),
          "B is positive at no more than `positive` + `undecided` states" + found);
  require(claim.undecided <= audit.doubtful,
          "the sign of B is undecided at " + counted(claim.undecided, "state") + found);
  require(audit.reaches_lo ? Truth::yes : Truth::unknown,
          "max_gap: some gap is at least " + claim.max_gap.lo.shown());
  const std::string undecided =
      claim.undecided == 0 ? "" : ", and perhaps at " + std::to_string(claim.undecided) + " more";
  return "Of the " + states + " within radius " + std::to_string(claim.radius) +
         ", B is positive at " + std::to_string(claim.positive) + undecided + " (" +
         counted(std::ssize(claim.witnesses), "witness") + " listed). The largest gap is in " +
         rounded(claim.max_gap) + ".";
}

}  // namespace obstruction

Proof read_obstruction(const Field& field, const Context& context) {
  field.allow_keys({"radius", "boundary_states", "positive", "undecided", "max_gap", "witnesses"});
  const std::size_t servers = context.system.size();
  obstruction::Claim claim{field["radius"].count(radius_limit), field["boundary_states"].count(),
                           field["positive"].count(),           field["undecided"].count(),
                           field["max_gap"].bracket(),          {}};
  expect(obstruction::boundary_size(servers, claim.radius) * servers <= 10'000'000'000,
         field.path(), "boundary states times servers is past the limit of 1e10");
  for (const Field& witness : field["witnesses"].items()) {
    witness.allow_keys({"state", "boundary_term"});
    claim.witnesses.push_back(
        {witness["state"].state(servers), witness["boundary_term"].bracket()});
  }
  return [&context, claim = std::move(claim)] { return obstruction::prove(claim, context); };
}

}  // namespace checker
