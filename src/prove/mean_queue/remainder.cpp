#include "prove/mean_queue/remainder.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "prove/mean_queue/limits.hpp"

namespace driftcert::mean {
namespace {

/// Scores are compared with this much doubt, which is far more than their rounding error.
constexpr double doubt = 0x1p-44;
constexpr double longest_tail = 0x1p40;

void require_falling(const Model& model, const Rise& rise) {
  if (!(rise.a > 1.00001 * critical_a(model))) {
    throw std::logic_error("internal error: the potential does not fall at infinity");
  }
}

/// lambda (a (m + E) + b), which bounds the arrivals' part of LU where the least score is m.
Sum arrival_term(const Model& model, const Rise& rise, double least_score) {
  return model.arrival * (Sum::of(rise.a * (least_score + model.excess)) + Sum::of(rise.b));
}

/// c_i - r_i q, which is phi_i(q) for q >= 1. With its room added it still falls with q.
Sum busy_term(const Model& model, const Rise& rise, std::size_t i, const Sum& length) {
  const Sum score_below = model.slope[i] * (length - Sum::of(1)) + Sum::of(model.offset[i]);
  return length - model.service[i] * (rise.a * score_below + Sum::of(rise.b));
}

/// The left side of inequality (6).
double tail_bound(const Model& model, const Rise& rise, double tail) {
  Sum sum = arrival_term(model, rise, tail);
  for (std::size_t i = 0; i < model.servers(); ++i) {
    const Sum length = 1 / model.slope[i] * (Sum::of(tail) - Sum::of(model.offset[i]));
    sum += busy_term(model, rise, i, length);
    if (model.offset[i] * (1 + doubt) >= tail) {
      const Sum idle = -busy_term(model, rise, i, {});
      sum += {std::max(0.0, idle.value), idle.magnitude};
    }
  }
  return sum.at_most();
}

/// The least whole m0 that satisfies (6), if there is a moderate one.
std::optional<double> least_tail(const Model& model, const Rise& rise, double bound) {
  double failing = -1;
  double passing = 0;
  while (!(tail_bound(model, rise, passing) <= bound)) {
    if (passing > longest_tail) return std::nullopt;
    failing = passing;
    passing = 2 * passing + 1;
  }
  while (passing - failing > 1) {
    const double middle = std::floor((passing + failing) / 2);
    (tail_bound(model, rise, middle) <= bound ? passing : failing) = middle;
  }
  return passing;
}

/// Finds the states with a least score below the tail that the bound does not hold for.
/// Each function returns false once the budget is spent.
class Enumeration {
 public:
  Enumeration(Model& model, Remainder& remainder, const RemainderBudget& budget, const Stop& stop)
      : model_(model),
        remainder_(remainder),
        stop_(stop),
        max_exceptions_(budget.exceptions),
        comparisons_left_(std::min(budget.comparisons, max_comparisons)),
        queues_(model.servers()),
        low_(model.servers()),
        best_from_(model.servers() + 1),
        probabilities_(model.servers()) {}

  bool run() {
    for (least_ = 0; least_ < model_.servers(); ++least_) {
      for (std::int64_t k = 0;; ++k) {
        const auto length = static_cast<double>(k);
        if (model_.score(least_, length) * (1 - doubt) >= remainder_.tail) break;
        if (!search_pair(length)) return false;
      }
    }
    return few_exceptions();
  }

 private:
  [[nodiscard]] double phi(std::size_t i, double length) const {
    return length == 0 ? 0 : busy_term(model_, remainder_.rise, i, Sum::of(length)).at_most();
  }

  bool spend(std::size_t comparisons) {
    const std::int64_t before = comparisons_left_;
    comparisons_left_ -= static_cast<std::int64_t>(comparisons);
    if (before >> 20 != comparisons_left_ >> 20) poll(stop_);
    return comparisons_left_ >= 0;
  }

  bool few_exceptions() {
    remainder_.exceptions.sort();
    return remainder_.exceptions.size() <= max_exceptions_;
  }

  bool search_pair(double length) {
    const double score = model_.score(least_, length);
    for (std::size_t i = model_.servers(); i-- > 0;) {
      const double gap = score * (1 - doubt) - model_.offset[i] * (1 + doubt);
      low_[i] = i == least_ ? length : std::max(0.0, std::ceil(gap / model_.slope[i]));
      const bool may_be_idle = i != least_ && low_[i] == 0;
      best_from_[i] =
          best_from_[i + 1] + (may_be_idle ? std::max(0.0, phi(i, 1)) : phi(i, low_[i]));
    }
    const double start = arrival_term(model_, remainder_.rise, score).at_most();
    return spend(model_.servers()) && (start + best_from_[0] <= remainder_.bound || fix(0, start));
  }

  /// Tries each length of queue i, where `fixed` is the part of (7) that is chosen already.
  bool fix(std::size_t i, double fixed) {
    if (i == model_.servers()) return evaluate();
    for (std::int64_t extra = 0; extra == 0 || i != least_; ++extra) {
      if (!spend(1)) return false;
      const double length = low_[i] + static_cast<double>(extra);
      const double sum = fixed + phi(i, length);
      if (sum + best_from_[i + 1] <= remainder_.bound) {
        if (length >= 1) break;
        continue;
      }
      if (length > model_.length_limit()) return false;
      queues_[i] = static_cast<Length>(length);
      if (!fix(i + 1, sum)) return false;
    }
    return true;
  }

  bool evaluate() {
    model_.cover(std::ranges::max(queues_));
    model_.route(queues_, probabilities_);
    const Rise& rise = remainder_.rise;
    Sum drift;
    for (std::size_t i = 0; i < queues_.size(); ++i) {
      drift += model_.arrival * probabilities_[i] * rise.at(model_, i, queues_[i]);
      if (queues_[i] > 0) drift += busy_term(model_, rise, i, Sum::of(queues_[i]));
    }
    if (!(drift.at_most() <= remainder_.bound)) {
      remainder_.exceptions.append(queues_);
      // A state with several least scores comes up once for each.
      if (remainder_.exceptions.size() > 2 * max_exceptions_ && !few_exceptions()) return false;
    }
    return spend(model_.servers());
  }

  Model& model_;
  Remainder& remainder_;
  const Stop& stop_;
  std::size_t max_exceptions_;
  std::int64_t comparisons_left_;
  /// The server that has the least score.
  std::size_t least_ = 0;
  Queues queues_;
  std::vector<double> low_;
  /// The sum of best_i over the servers from this one on.
  std::vector<double> best_from_;
  std::vector<double> probabilities_;
};

}  // namespace

double critical_a(const Model& model) {
  double jobs_per_score = 0;
  double a = 0;
  for (std::size_t i = 0; i < model.servers(); ++i) {
    jobs_per_score += 1 / model.slope[i];
    a = std::max(a, 1 / (model.service[i] * model.slope[i]));
  }
  return std::max(a, jobs_per_score / model.spare);
}

Remainder plain_remainder(const Model& model, const Rise& rise) {
  require_falling(model, rise);
  return {rise, tail_bound(model, rise, 0), 0, StateSet(model.servers())};
}

std::optional<Remainder> prove_remainder(Model& model, const Rise& rise, double bound,
                                         const RemainderBudget& budget, const Stop& stop) {
  require_falling(model, rise);
  const auto tail = least_tail(model, rise, bound);
  if (!tail) return std::nullopt;
  Remainder remainder{rise, bound, *tail, StateSet(model.servers())};
  if (!Enumeration(model, remainder, budget, stop).run()) return std::nullopt;
  return remainder;
}

}  // namespace driftcert::mean
