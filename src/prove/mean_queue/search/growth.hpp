#pragma once

#include <vector>

#include "prove/mean_queue/table.hpp"

namespace driftcert::mean {

/// A table in the making, with the estimated probability of each row.
struct Draft {
  Table table;
  std::vector<double> mass;

  void append(const Queues& queues, double value, double probability);
  /// Must follow the last append(). Of equal states the oldest stays.
  void sort();
};

/// An estimate of what the bound loses to the moves that leave the table: the sum of their flux
/// times the error of the value that stands in.
double leakage(const Model& model, const Draft& draft, const Stop& stop);

/// Adds up to `count` states, first those whose absence costs the most.
void grow(Model& model, Draft& draft, std::size_t count, const Stop& stop);

}  // namespace driftcert::mean
