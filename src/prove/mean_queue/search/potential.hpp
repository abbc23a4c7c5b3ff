#pragma once

#include "prove/mean_queue/remainder.hpp"
#include "prove/mean_queue/table.hpp"

namespace driftcert::mean {

/// A potential's coefficients have this many significant digits, so that they print exactly.
constexpr int potential_digits = 4;

/// The best upper bound that takes no search.
Remainder first_remainder(const Model& model);

/// Looks for a potential whose remainder proves `goal` within the budget, the flatter the better.
/// Failing that, it looks for one that proves less than `current`. Empty if it finds neither.
std::optional<Remainder> better_remainder(Model& model, const Remainder& current, double goal,
                                          const RemainderBudget& budget, const Stop& stop);

/// Looks for a potential that proves `goal`, whose exceptions the solved table holds, and that
/// makes leaving the table cheaper than the table's own does.
std::optional<Remainder> cheaper_remainder(Model& model, const Table& table, double goal,
                                           const RemainderBudget& budget, const Stop& stop);

}  // namespace driftcert::mean
