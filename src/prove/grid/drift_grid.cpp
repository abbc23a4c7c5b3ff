#include <fmt/core.h>
#include <tbb/enumerable_thread_specific.h>

#include <algorithm>
#include <utility>

#include "driftcert/certify.hpp"
#include "driftcert/error.hpp"
#include "prove/enclosed_system.hpp"
#include "prove/grid/drift_terms.hpp"
#include "prove/grid/enumeration.hpp"
#include "prove/grid/grid_limits.hpp"
#include "prove/grid/shortlist.hpp"
#include "prove/state_evaluator.hpp"

namespace driftcert {
namespace grid {
namespace {

/// Every state of the last few servers, by rising total, so that those that fit are one run.
std::vector<State> tail_states(std::size_t servers, std::int64_t radius) {
  std::vector<std::vector<State>> by_total(radius + 1);
  State state(servers);
  std::int64_t left = radius;
  do {
    by_total[radius - left].push_back(state);
  } while (next_state(state, left));
  std::vector<State> states;
  for (auto& group : by_total) std::ranges::move(group, std::back_inserter(states));
  return states;
}

/// Evaluates every state of the grid with the kernel, and offers those that may be the worst.
/// A state is a front, which is walked, joined with a tail, which is tabulated.
class DriftScan {
 public:
  DriftScan(const System& system, std::int64_t radius)
      : terms_(system, radius),
        error_(kernel_error(system.size())),
        front_(system.size() - servers_within(system.size() / 2, radius, 1 << 16)),
        first_twins_(first_twins(system)),
        tails_(tail_states(system.size() - front_, radius)),
        tail_blocks_(blocks_of_tails()),
        empty_from_(front_ + 1) {
    for (std::int64_t left = 0; left <= radius; ++left) {
      run_lengths_.push_back(count_states(system.size() - front_, left).get_si());
    }
    for (std::size_t i = front_; i-- > 0;)
      empty_from_[i] = join(terms_.at(i, 0), empty_from_[i + 1]);
  }

  [[nodiscard]] std::size_t front() const { return front_; }

  std::int64_t visit(const State& head, std::int64_t left, Shortlist& worst) const {
    State state = head;
    state.resize(first_twins_.size());
    return walk(terms_.joined(0, head), head.size(), left, state, worst);
  }

 private:
  [[nodiscard]] std::vector<Block> blocks_of_tails() const {
    std::vector<Block> blocks;
    blocks.reserve(tails_.size());
    for (const State& tail : tails_) blocks.push_back(terms_.joined(front_, tail));
    return blocks;
  }

  /// Recurses on the next busy server, so a front costs the same however many are empty.
  std::int64_t walk(Block before, std::size_t first, std::int64_t left, State& state,
                    Shortlist& worst) const {
    std::int64_t visited = run_lengths_[left];
    scan(join(before, empty_from_[first]), visited, state, worst);
    for (std::size_t busy = first; busy < front_ && left > 0; ++busy) {
      for (std::int64_t length = 1; length <= left; ++length) {
        state[busy] = length;
        visited +=
            walk(join(before, terms_.at(busy, length)), busy + 1, left - length, state, worst);
      }
      state[busy] = 0;
      before = join(before, terms_.at(busy, 0));
    }
    return visited;
  }

  void scan(const Block& front, std::size_t count, State& state, Shortlist& worst) const {
    if (run_maximum(front, tail_blocks_, count) + error_ < worst.floor()) return;
    for (std::size_t k = 0; k < count; ++k) {
      const double value = join(front, tail_blocks_[k]).value();
      if (value + error_ < worst.floor()) continue;
      std::ranges::copy(tails_[k], state.begin() + static_cast<long>(front_));
      if (twins_ascend(state)) worst.offer(state, value - error_, value + error_);
    }
  }

  /// Swapping the queues of two equal servers leaves the residual exactly as it is, so one
  /// arrangement of a tie is enough for Arb.
  [[nodiscard]] bool twins_ascend(const State& state) const {
    State longest(state.size());
    for (std::size_t i = 0; i < state.size(); ++i) {
      if (state[i] < std::exchange(longest[first_twins_[i]], state[i])) return false;
    }
    return true;
  }

  DriftTerms terms_;
  double error_;
  std::size_t front_;
  std::vector<std::size_t> first_twins_;
  std::vector<State> tails_;
  BlockColumns tail_blocks_;
  std::vector<Block> empty_from_;
  std::vector<std::int64_t> run_lengths_;
};

Shortlist::Entry worst_of_grid(const System& system, std::int64_t radius, std::int64_t states,
                               int digits, const Progress& progress) {
  const Evaluators evaluators(system);
  tbb::enumerable_thread_specific<Shortlist> worst(Shortlist(1, digits, [&](const State& state) {
    return evaluators.at_working_precision().residual(state);
  }));
  const DriftScan scan(system, radius);
  visit_in_parallel(
      scan.front(), radius, states,
      [&](const State& head, std::int64_t left) { return scan.visit(head, left, worst.local()); },
      progress, "drift grid");
  return overall_leaders(worst).front();
}

}  // namespace
}  // namespace grid

DriftGridClaim prove_drift_grid(const System& system, std::int64_t radius, int digits,
                                const Progress& progress) {
  require_uncorrected(system);
  require_digits(digits);
  const std::int64_t states = grid::drift_grid_size(system, radius);
  if (system.size() == 1) {
    // With p = 1 and C1 = 0 the residual is -mu/(2D) at Q = 0, and at each Q >= 1 it is
    // (lambda (Q + 1/2) - mu (Q - 1/2) + (mu - lambda) Q - (lambda + mu)/2) / D = 0 exactly.
    if (radius > 0) return {radius, states, 0, {"0", "0"}, {1}};
    return {radius, states, 0, evaluate_state(system, {0}, digits).residual, {0}};
  }
  const auto worst = grid::worst_of_grid(system, radius, states, digits, progress);
  if (worst.value.hi > Decimal{}) {
    throw InputError(
        fmt::format("the sign of a residual is undecided at the precision limit of {} bits",
                    precision_cap(digits)));
  }
  return {radius, states, 0, shortened(worst.value, digits), worst.state};
}

}  // namespace driftcert
