#include "prove/mean_queue/search/potential.hpp"

#include <algorithm>
#include <cmath>

namespace driftcert::mean {
namespace {

double printable_coefficient(double value) {
  return short_decimal(value, potential_digits).get_d();
}

/// Flattest first: a move that leaves the table pays for the height of U, while a steeper U has
/// fewer exceptions.
std::vector<Rise> candidate_rises(const Model& model) {
  std::vector<Rise> rises;
  for (const double steepness : {1.02, 1.25, 1.6, 2.2, 4.0}) {
    const double a = steepness * critical_a(model);
    for (const double shift : {-0.5, 0.0, 0.25, 0.5, 1.0, 2.0}) {
      rises.push_back({printable_coefficient(a), printable_coefficient(a * shift)});
    }
  }
  return rises;
}

/// How much cheaper it would be to leave the table under another remainder. With h as it is, each
/// value changes as U does, and then all are lifted until no exception's is negative.
double saving(const Model& model, const Table& table, const Remainder& other) {
  const Rise change = other.rise - table.rise;
  Queues queues(model.servers());
  const auto changed = [&](std::size_t row) {
    table.states.read(row, queues);
    return change.height(model, queues);
  };
  double lowest = table.values[0];
  for (const Row row : table.states.rows_of(other.exceptions)) {
    if (row == no_row) return 0;
    lowest = std::min(lowest, table.values[row] + changed(row));
  }
  constexpr std::size_t samples = 1000;
  double mean_change = 0;
  for (std::size_t k = 0; k < samples; ++k) {
    mean_change += changed(k * table.values.size() / samples) / samples;
  }
  return lowest - mean_change;
}

}  // namespace

Remainder first_remainder(const Model& model) {
  std::vector<Remainder> remainders;
  for (const Rise& rise : candidate_rises(model))
    remainders.push_back(plain_remainder(model, rise));
  return std::ranges::min(remainders, {}, &Remainder::bound);
}

std::optional<Remainder> better_remainder(Model& model, const Remainder& current, double goal,
                                          const RemainderBudget& budget, const Stop& stop) {
  const std::vector<Rise> rises = candidate_rises(model);
  for (const Rise& rise : rises) {
    if (auto remainder = prove_remainder(model, rise, goal, budget, stop)) return remainder;
  }
  std::optional<Remainder> best;
  for (const Rise& rise : rises) {
    const double to_beat = (best ? best->bound : current.bound) * 0.97;
    if (to_beat <= goal) break;
    auto remainder = prove_remainder(model, rise, to_beat, budget, stop);
    if (!remainder) continue;
    best = std::move(remainder);
    for (double failing = goal; best->bound > 1.03 * failing;) {
      const double middle = std::sqrt(failing * best->bound);
      remainder = prove_remainder(model, rise, middle, budget, stop);
      if (remainder) {
        best = std::move(remainder);
      } else {
        failing = middle;
      }
    }
  }
  return best;
}

std::optional<Remainder> cheaper_remainder(Model& model, const Table& table, double goal,
                                           const RemainderBudget& budget, const Stop& stop) {
  std::optional<Remainder> best;
  double best_saving = 0;
  for (const Rise& rise : candidate_rises(model)) {
    auto remainder = prove_remainder(model, rise, goal, budget, stop);
    const double saved = remainder ? saving(model, table, *remainder) : 0;
    if (saved > best_saving) {
      best = std::move(remainder);
      best_saving = saved;
    }
  }
  return best;
}

}  // namespace driftcert::mean
