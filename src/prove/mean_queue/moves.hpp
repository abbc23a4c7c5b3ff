#pragma once

#include <span>
#include <vector>

#include "prove/mean_queue/table.hpp"

namespace driftcert::mean {

/// An arrival or a departure from a row of a table.
struct Move {
  std::size_t server;
  bool arrival;
  /// Whether the table holds the target.
  bool inside;
  /// The row that gives the move its value, or no_row. For an upper bound it is at least the
  /// target in every queue, and for a lower bound at most.
  Row stand_in;
  double rate;
  /// What U gains on the way to the target, and on the way to the stand-in.
  Sum to_target;
  Sum to_stand_in;

  /// Whether the stand-in is worth more than the target with d = 0. Either choice is sound.
  [[nodiscard]] bool takes_stand_in(const std::vector<double>& values) const {
    return inside ||
           (stand_in != no_row && values[stand_in] - to_stand_in.value >= -to_target.value);
  }
  /// d - U after the move, with U counted from its start.
  [[nodiscard]] Sum worth(const std::vector<double>& values) const {
    return takes_stand_in(values) ? Sum::of(values[stand_in]) - to_stand_in : -to_target;
  }
};

/// Lists the moves from a table's rows, fastest when they come in order. One per thread.
class MoveFinder {
 public:
  MoveFinder(const Model& model, const Table& table);

  /// Valid until the next call. Arrivals whose probability underflows are left out.
  std::span<const Move> moves_from(std::size_t row);
  /// The queues of that row, and their sum.
  [[nodiscard]] const Queues& queues() const { return queues_; }
  [[nodiscard]] double jobs() const { return jobs_; }

 private:
  void add_move(Row row, std::size_t server, bool arrival, double rate);
  void walk_on(Move& move);
  /// Changes key_ by one job, and returns what U gains.
  Sum step(std::size_t server, bool arrival, Length length);
  [[nodiscard]] std::size_t next_on_walk(bool arrival) const;

  const Model& model_;
  const Table& table_;
  Queues queues_;
  double jobs_ = 0;
  Queues walker_;
  Key key_;
  std::vector<double> probabilities_;
  std::vector<Move> moves_;
  std::size_t count_ = 0;
  /// Where the last search ended: one for each kind of move, then a pool shared by the walks.
  std::vector<Row> cursors_;
};

}  // namespace driftcert::mean
