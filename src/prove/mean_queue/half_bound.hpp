#pragma once

#include <optional>
#include <string>

#include "prove/mean_queue/remainder.hpp"
#include "prove/mean_queue/search/growth.hpp"

namespace driftcert::mean {

/// A bound on the mean and what proves it.
struct ProvedBound {
  Rational bound;
  /// For an upper bound only.
  Potential potential;
  /// Without its file name.
  std::optional<StateTable> table;
  std::string table_bytes;
};

/// One end of a bracket, which gets better each time it is refined. This is where a search's
/// proposal meets the rigorous evaluation.
class HalfBound {
 public:
  /// Starts from a bound that needs no table.
  HalfBound(const System& system, const Policy& policy, Side side, std::size_t max_states);

  /// Spends about twice as much as the last time. `floor` is a proved lower bound on the mean.
  /// After an exception only proved() may be used.
  void refine(double floor, const Stop& stop);

  /// Whether the budget is spent, or nothing but rounding is left to gain.
  [[nodiscard]] bool finished() const { return finished_; }
  [[nodiscard]] bool out_of_states() const { return effort_ == max_states_; }
  /// The last refinement's budget, in states.
  [[nodiscard]] std::size_t effort() const { return effort_; }
  /// An estimate of the distance from the bound to the mean.
  [[nodiscard]] double error() const { return leakage_ + unsolved_ + uncovered_; }
  [[nodiscard]] const ProvedBound& proved() const { return proved_; }
  ProvedBound& proved() { return proved_; }

 private:
  void choose_potential(double floor, const Stop& stop);
  void solve(double floor, const Stop& stop);
  void prove(const Stop& stop);
  [[nodiscard]] Potential potential() const;
  [[nodiscard]] double rounding_loss() const;

  Model model_;
  std::size_t max_states_;
  Draft draft_;
  /// For an upper bound only.
  std::optional<Remainder> remainder_;
  ProvedBound proved_;
  std::size_t effort_ = 0;
  bool finished_ = false;
  /// What the bound loses to moves that leave the table, to the solver, and to the remainder.
  double leakage_ = 0;
  double unsolved_ = 0;
  double uncovered_ = 0;
};

}  // namespace driftcert::mean
