#include "prove/mean_queue/search/values.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>

#include "prove/mean_queue/search/anderson.hpp"
#include "prove/mean_queue/search/levels.hpp"

namespace driftcert::mean {
namespace {

constexpr double infinite = std::numeric_limits<double>::infinity();

std::size_t anderson_depth(std::size_t rows) {
  return std::clamp<std::size_t>((std::size_t{1} << 21) / rows, 4, 20);
}

/// Solves for values that give every row the same yield and one row, the anchor, the value 0.
/// One round is an exact correction by level, then a Gauss-Seidel sweep each way.
class ValueSolver {
 public:
  ValueSolver(const Chain& chain, const std::vector<double>& mass, double tolerance)
      : chain_(chain),
        mass_(mass),
        levels_(chain, mass),
        durations_(levels_.collected(std::vector<double>(chain.levels, 1))),
        cushions_(chain.size()),
        corrected_(chain.size()),
        image_(chain.size()) {
    // A rare row aims above the common yield, and so need not be solved as closely.
    for (std::size_t row = 0; row < chain.size(); ++row) {
      cushions_[row] = static_cast<float>(affordable_loss(tolerance, chain.size(), mass[row]));
    }
  }

  /// The yield that all rows can reach with this anchor, as last estimated.
  [[nodiscard]] double aim() const { return aim_; }

  struct LeastYield {
    double as_given = infinite;
    double lifted = infinite;
  };

  /// Updates the aim and the correction. Returns the least yield, also with `lift` added to every
  /// value.
  LeastYield assess(const std::vector<double>& values, Row anchor, double lift) {
    for_each_chunk(chain_.size(), [&](const Chunk& chunk) {
      for (std::size_t row = chunk.begin; row < chunk.end; ++row) {
        image_[row] = yield(row, values.data(), values.data(), 0);
      }
    });
    LeastYield least;
    std::vector<double> surplus(chain_.levels);
    for (std::size_t row = 0; row < chain_.size(); ++row) {
      const Chain::Node& node = chain_.nodes[row];
      least.as_given = std::min(least.as_given, image_[row]);
      least.lifted = std::min(least.lifted, image_[row] - node.ending * lift);
      surplus[node.level] += mass_[row] * (image_[row] - cushions_[row] - aim_);
    }
    for (std::size_t level = 0; level < chain_.levels; ++level) {
      surplus[level] /= levels_.totals()[level];
    }
    // Runs are long, so the correction is a small difference of large numbers. A second solve
    // removes what that loses.
    const std::size_t anchor_level = chain_.nodes[anchor].level;
    for (int pass = 0; pass < 2; ++pass) {
      correction_ = levels_.collected(surplus);
      const double shift = (values[anchor] + correction_[anchor_level]) / durations_[anchor_level];
      aim_ += shift;
      for (std::size_t level = 0; level < chain_.levels; ++level) {
        surplus[level] -= shift;
        correction_[level] -= shift * durations_[level];
      }
    }
    return least;
  }

  /// Corrects the values that were last assessed, and returns them swept.
  const std::vector<double>& improve(const std::vector<double>& values) {
    const std::size_t rows = chain_.size();
    for_each_chunk(rows, [&](const Chunk& chunk) {
      for (std::size_t row = chunk.begin; row < chunk.end; ++row) {
        image_[row] = corrected_[row] = values[row] + correction_[chain_.nodes[row].level];
      }
    });
    // Blocks are swept side by side, each seeing the others as they were before.
    const std::size_t blocks = rows < 200'000 ? 1 : 4;
    in_parallel(blocks, [&](std::size_t block) {
      sweep(rows * block / blocks, rows * (block + 1) / blocks);
    });
    return image_;
  }

 private:
  /// The yield of a row, where the rows from `first` on that come before it have `fresh` values.
  [[nodiscard]] double yield(std::size_t row, const double* values, const double* fresh,
                             std::size_t first) const {
    const double value = values[row];
    double sum = chain_.nodes[row].reward - chain_.nodes[row].ending * value;
    chain_.for_each_arrival(
        row, [&](Row target, double rate) { sum += rate * (values[target] - value); });
    chain_.for_each_departure(row, [&](Row target, double rate) {
      sum += rate * ((target >= first ? fresh : values)[target] - value);
    });
    return sum;
  }

  void sweep(std::size_t begin, std::size_t end) {
    for (std::size_t row = begin; row < end; ++row) {
      const double surplus =
          yield(row, corrected_.data(), image_.data(), begin) - cushions_[row] - aim_;
      image_[row] += surplus * (1 / chain_.nodes[row].leaving);
    }
    // On the way back, only the targets of arrivals have changed since a row was balanced.
    for (std::size_t row = end; row-- > begin;) {
      double surplus = 0;
      chain_.for_each_arrival(row, [&](Row target, double rate) {
        if (target < end) surplus += rate * (image_[target] - corrected_[target]);
      });
      image_[row] += surplus * (1 / chain_.nodes[row].leaving);
    }
  }

  const Chain& chain_;
  const std::vector<double>& mass_;
  Levels levels_;
  /// The expected length of a run from each level.
  std::vector<double> durations_;
  std::vector<float> cushions_;
  double aim_ = 0;
  std::vector<double> correction_;
  std::vector<double> corrected_;
  std::vector<double> image_;
};

}  // namespace

double settle_values(const Chain& chain, const std::vector<double>& mass,
                     const std::vector<Row>& anchors, const SolverBudget& budget,
                     std::vector<double>& values, const Stop& stop) {
  ValueSolver solver(chain, mass, budget.tolerance);
  Anderson anderson(chain.size(), anderson_depth(chain.size()));
  std::vector<double> trial = values;
  const auto lowest_anchor = [&] {
    return std::ranges::min(anchors, {}, [&](Row row) { return trial[row]; });
  };
  Row anchor = lowest_anchor();
  double best = -infinite;
  double missing = infinite;
  for (int round = 0; round < budget.rounds; ++round) {
    poll(stop);
    const Row lowest = lowest_anchor();
    const double lift = -trial[lowest];
    const auto least = solver.assess(trial, anchor, lift);
    // A value that is not finite spreads to the aim.
    if (!std::isfinite(solver.aim())) break;
    if (least.lifted > best) {
      best = least.lifted;
      std::ranges::transform(trial, values.begin(),
                             [lift](double value) { return std::max(0.0, value + lift); });
    }
    missing = std::abs(solver.aim() - least.lifted);
    if (missing <= budget.tolerance && round > 0) break;
    // Once the anchor is what holds the yield back, the lowest row takes its place. Each such
    // change lowers the aim, as in policy iteration, so they come to an end.
    if (lowest != anchor && solver.aim() - least.as_given < (solver.aim() - least.lifted) / 4) {
      anchor = lowest;
      anderson.restart();
      continue;
    }
    anderson.advance(trial, solver.improve(trial));
  }
  return std::min(missing, std::abs(solver.aim() - best));
}

}  // namespace driftcert::mean
