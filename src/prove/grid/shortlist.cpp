#include "prove/grid/shortlist.hpp"

#include <algorithm>

namespace driftcert::grid {

// Ranking uses far more digits than a double has, so a discarded state never ties with a leader.
Shortlist::Shortlist(std::size_t places, int digits, Quantity quantity)
    : places_(places), digits_(std::max(digits, 30)), quantity_(std::move(quantity)) {}

void Shortlist::offer(const State& state, double lower, double upper) {
  if (upper < floor_) return;
  best_lower_bounds_.push(lower);
  if (best_lower_bounds_.size() > places_) best_lower_bounds_.pop();
  if (best_lower_bounds_.size() == places_) floor_ = std::max(floor_, best_lower_bounds_.top());

  candidates_.push_back({state, upper});
  const std::size_t capacity = 16 + (std::size_t{1} << 16) / state.size();
  if (candidates_.size() < capacity) return;
  raise_floor(floor_);
  if (candidates_.size() > capacity / 2) settle();
}

void Shortlist::absorb(Shortlist& other) {
  raise_floor(other.floor_);
  other.raise_floor(floor_);
  const auto& entries = other.leaders();
  leaders_.insert(leaders_.end(), entries.begin(), entries.end());
  rank();
}

const std::vector<Shortlist::Entry>& Shortlist::leaders() {
  raise_floor(floor_);
  settle();
  return leaders_;
}

void Shortlist::raise_floor(double floor) {
  floor_ = std::max(floor_, floor);
  std::erase_if(candidates_, [this](const Candidate& other) { return other.upper < floor_; });
}

void Shortlist::settle() {
  for (Candidate& candidate : candidates_) {
    auto value = refine(
        digits_, [&](const Rounding& round) { return round.outward(quantity_(candidate.state)); });
    leaders_.push_back({std::move(candidate.state), std::move(value)});
  }
  candidates_.clear();
  rank();
}

void Shortlist::rank() {
  const auto kept = leaders_.begin() + static_cast<long>(std::min(places_, leaders_.size()));
  std::ranges::partial_sort(leaders_, kept, [](const Entry& x, const Entry& y) {
    const auto order = x.value.hi <=> y.value.hi;
    return std::is_eq(order) ? x.state < y.state : std::is_gt(order);
  });
  leaders_.erase(kept, leaders_.end());
}

}  // namespace driftcert::grid
