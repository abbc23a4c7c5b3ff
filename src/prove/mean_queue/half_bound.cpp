#include "prove/mean_queue/half_bound.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <stdexcept>

#include "model/decimal.hpp"
#include "prove/mean_queue/search/mass.hpp"
#include "prove/mean_queue/search/potential.hpp"
#include "prove/mean_queue/search/values.hpp"

namespace driftcert::mean {
namespace {

constexpr std::size_t first_effort = 32;
constexpr int bound_digits = 13;

Rational rounded_outward(const Rational& bound, Side side) {
  return rounded(bound, bound_digits, side == Side::lower ? Toward::below : Toward::above)
      .rational();
}

/// One queue served at the total rate is shorter, and the busy servers must carry the arrivals.
Rational lower_bound_without_table(const System& system) {
  const Rational pooled = system.load() / (1 - system.load());
  const Rational busy = system.arrival_rate / std::ranges::max(system.service_rates);
  return std::max(pooled, busy);
}

/// Up, it routes as the policy does. Down, it takes back the job that was routed last.
Walk walk_for(const Model& model, Side side) {
  const double steepest = std::ranges::max(model.slope);
  const double scale = std::min(1e4, 1e9 / std::max(steepest, std::ranges::max(model.offset)));
  Walk walk{side == Side::upper ? 4 : 8, {}, {}};
  for (std::size_t i = 0; i < model.servers(); ++i) {
    const double back = side == Side::lower ? steepest - model.slope[i] : 0;
    walk.slopes.push_back(std::llround(scale * model.slope[i]));
    walk.offsets.push_back(std::llround(scale * (model.offset[i] + back)));
  }
  return walk;
}

}  // namespace

HalfBound::HalfBound(const System& system, const Policy& policy, Side side, std::size_t max_states)
    : model_(system, policy),
      max_states_(max_states),
      draft_{{side, {}, walk_for(model_, side), StateSet(system.size()), {}}, {}} {
  model_.cover(0);
  draft_.append(Queues(system.size()), 0, 1);
  if (side == Side::upper) {
    remainder_ = first_remainder(model_);
    draft_.table.rise = remainder_->rise;
    proved_.bound = rounded_outward(remainder_->bound, side);
    proved_.potential = potential();
  } else {
    proved_.bound = rounded_outward(lower_bound_without_table(system), side);
  }
  leakage_ = proved_.bound.get_d();
}

Potential HalfBound::potential() const {
  return {to_text(short_decimal(remainder_->rise.a, potential_digits)),
          to_text(short_decimal(remainder_->rise.b, potential_digits)), to_text(model_.spread),
          to_text(Rational(remainder_->tail))};
}

void HalfBound::refine(double floor, const Stop& stop) {
  effort_ = std::max(first_effort, 2 * effort_);
  if (effort_ + effort_ / 3 > max_states_) effort_ = max_states_;
  // More states are no help while the solver is what holds the bound back.
  const std::size_t size = draft_.mass.size();
  const bool leaks = leakage_ > unsolved_ / 16 && leakage_ > rounding_loss() / 8;
  const std::size_t wanted = leaks ? std::min(effort_, std::max(first_effort, 3 * size)) : size;
  if (remainder_) choose_potential(floor, stop);
  grow(model_, draft_, wanted - std::min(wanted, draft_.mass.size()), stop);
  solve(floor, stop);
  prove(stop);
  leakage_ = leakage(model_, draft_, stop);
  finished_ = out_of_states() || error() <= rounding_loss();
}

double HalfBound::rounding_loss() const {
  double mean_value = 0;
  for (std::size_t row = 0; row < draft_.mass.size(); ++row) {
    mean_value += draft_.mass[row] * draft_.table.values[row];
  }
  return 4 * rounding_share * (mean_value + proved_.bound.get_d());
}

void HalfBound::choose_potential(double floor, const Stop& stop) {
  const std::size_t size = draft_.mass.size();
  const auto effort = static_cast<std::int64_t>(effort_);
  auto better =
      remainder_->bound > floor
          ? better_remainder(model_, *remainder_, floor,
                             {std::min(effort_ / 4, effort_ - size), 100'000 + 16 * effort}, stop)
          : cheaper_remainder(model_, draft_.table, floor,
                              {size / 16, std::min<std::int64_t>(4 * effort, 2'000'000)}, stop);
  if (!better) return;
  remainder_ = std::move(better);

  // Keeping h = U - d as it is keeps what the solver has found.
  Table& table = draft_.table;
  const Rise change = remainder_->rise - table.rise;
  table.rise = remainder_->rise;
  Queues queues(model_.servers());
  for (std::size_t row = 0; row < size; ++row) {
    table.states.read(row, queues);
    table.values[row] = std::max(0.0, table.values[row] + change.height(model_, queues));
  }
  const StateSet& exceptions = remainder_->exceptions;
  for (std::size_t row = 0; row < exceptions.size(); ++row) {
    exceptions.read(row, queues);
    draft_.append(queues, 0, leakage_ / proved_.bound.get_d() / static_cast<double>(effort_));
  }
  draft_.sort();
  model_.cover(table.states.longest());
}

void HalfBound::solve(double floor, const Stop& stop) {
  const double tolerance = std::max(0.005 * std::min(leakage_, floor / 4), rounding_loss() / 4);
  const Chain chain(model_, draft_.table, draft_.mass, tolerance, stop);
  // Small tables get more rounds, since they cost next to nothing.
  const auto rounds =
      static_cast<int>(std::min<std::size_t>(2000, (60 * effort_ + 200'000) / chain.size()));

  // Runs begin at the exceptions, since their values decide how far h can be raised.
  std::vector<Row> starts{0};
  if (remainder_ && remainder_->exceptions.size() > 0) {
    starts = draft_.table.states.rows_of(remainder_->exceptions);
  }
  std::ranges::stable_sort(starts, {}, [&](Row row) { return draft_.table.values[row]; });
  settle_mass(chain, starts, rounds / 8, draft_.mass, stop);
  // Where U satisfies the inequality by itself, a value of 0 will do.
  std::vector<Row> anchors = starts;
  if (!remainder_) {
    anchors.resize(chain.size());
    std::iota(anchors.begin(), anchors.end(), 0);
  }
  unsolved_ =
      settle_values(chain, draft_.mass, anchors, {tolerance, rounds}, draft_.table.values, stop);
}

void HalfBound::prove(const Stop& stop) {
  const Table& table = draft_.table;
  double bound = sign_of(table.side) * least_yield(model_, table, stop);
  if (remainder_) {
    if (std::ranges::count(table.states.rows_of(remainder_->exceptions), no_row) > 0) {
      throw std::logic_error("internal error: the table lacks an exceptional state");
    }
    uncovered_ = std::max(0.0, remainder_->bound - bound);
    bound = std::max(bound, remainder_->bound);
  }
  if (!std::isfinite(bound)) return;
  const Rational printed = rounded_outward(bound, table.side);
  if (table.side == Side::lower ? printed <= proved_.bound : printed >= proved_.bound) return;
  const auto states = static_cast<std::int64_t>(table.states.size());
  proved_ = {printed, remainder_ ? potential() : Potential{},
             StateTable{{}, {}, states, table.walk}, encode(table)};
}

}  // namespace driftcert::mean
