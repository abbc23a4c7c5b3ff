#pragma once

#include <functional>
#include <limits>
#include <queue>
#include <vector>

#include "driftcert/system.hpp"
#include "prove/rounding.hpp"

namespace driftcert::grid {

/// Finds, in bounded memory, the states at which a quantity is largest. Cheap bounds discard most
/// states; the others are bracketed with Arb. The result does not depend on the order of offers.
class Shortlist {
 public:
  struct Entry {
    State state;
    DecimalBracket value;
  };
  using Quantity = std::function<Ball(const State&)>;

  /// `quantity` encloses the value at the working precision.
  Shortlist(std::size_t places, int digits, Quantity quantity);

  /// A state whose upper bound is below this cannot win a place.
  [[nodiscard]] double floor() const { return floor_; }

  /// The bounds may be on any one increasing function of the quantity.
  void offer(const State& state, double lower, double upper);
  void absorb(Shortlist& other);

  /// By falling upper end, then in lexicographic order. So the first entry's upper end bounds
  /// the quantity at every state that was offered or fell below the floor.
  const std::vector<Entry>& leaders();

 private:
  struct Candidate {
    State state;
    double upper;
  };
  void raise_floor(double floor);
  void settle();
  void rank();

  std::size_t places_;
  int digits_;
  Quantity quantity_;
  double floor_ = -std::numeric_limits<double>::infinity();
  std::priority_queue<double, std::vector<double>, std::greater<>> best_lower_bounds_;
  std::vector<Candidate> candidates_;
  std::vector<Entry> leaders_;
};

/// The leaders among all the lists, of which there must be one or more.
template <typename Lists>
std::vector<Shortlist::Entry> overall_leaders(Lists& lists) {
  Shortlist& first = *lists.begin();
  for (Shortlist& list : lists) {
    if (&list != &first) first.absorb(list);
  }
  return first.leaders();
}

}  // namespace driftcert::grid
