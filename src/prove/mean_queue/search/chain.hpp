#pragma once

#include <cstdint>
#include <vector>

#include "prove/mean_queue/table.hpp"

// Nothing in this folder is trusted: it proposes states and values in plain floating point.

namespace driftcert::mean {

/// The yield that a row of this mass can give up. Weighted by mass, these add up to less than the
/// tolerance. They are capped, because the mass is only an estimate.
inline double affordable_loss(double tolerance, std::size_t rows, double mass) {
  return tolerance / (static_cast<double>(rows) * mass + 0.02);
}

/// The Markov chain on a table's rows in which each move leads to its stand-in or else ends the
/// run. The best values d are those that make every row's yield,
///     reward + sum of rate (d(target) - d) - ending d,
/// the same, with a least value of 0.
class Chain {
 public:
  struct Node {
    double reward;
    /// The rate of the moves that end the run. It is never 0.
    double ending;
    /// The rate of all moves that leave the row.
    double leaving;
    /// The row's number of jobs.
    std::uint32_t level;
    std::uint32_t arrivals_end;
  };

  /// `mass` estimates each row's probability. Unlikely arrivals are left out where that changes
  /// the result by less than `tolerance` in all.
  Chain(const Model& model, const Table& table, const std::vector<double>& mass, double tolerance,
        const Stop& stop);

  [[nodiscard]] std::size_t size() const { return nodes.size(); }

  /// These call visit(target, rate). A departure leads to an earlier row or to the row itself, and
  /// an arrival to a later row.
  template <typename Visit>
  void for_each_departure(std::size_t row, Visit visit) const {
    const Row* targets = &departures_[row * service_.size()];
    for (std::size_t i = 0; i < service_.size(); ++i) visit(targets[i], service_[i]);
  }
  template <typename Visit>
  void for_each_arrival(std::size_t row, Visit visit) const {
    const Arc* arcs = arrivals_[row / chunk_rows].data();
    const std::uint32_t begin = row % chunk_rows == 0 ? 0 : nodes[row - 1].arrivals_end;
    for (std::uint32_t k = begin; k < nodes[row].arrivals_end; ++k) {
      visit(arcs[k].target, arcs[k].rate);
    }
  }

  std::vector<Node> nodes;
  std::size_t levels = 0;
  /// The most that an arc changes the level by.
  std::size_t reach;

 private:
  struct Arc {
    double rate;
    Row target;
  };

  std::vector<double> service_;
  /// One target for each row and server.
  std::vector<Row> departures_;
  /// By chunk.
  std::vector<std::vector<Arc>> arrivals_;
};

}  // namespace driftcert::mean
