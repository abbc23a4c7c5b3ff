#include "grid.hpp"

#include <algorithm>

namespace checker {
namespace {

/// grid_size in machine integers, for a part of a grid of at most 1e15 states.
std::int64_t small_grid_size(std::int64_t servers, std::int64_t radius) {
  std::int64_t size = 1;
  for (std::int64_t k = 1; k <= std::min(servers, radius); ++k) {
    size = size * (std::max(servers, radius) + k) / k;
  }
  return size;
}

}  // namespace

Integer grid_size(std::size_t servers, std::int64_t radius) {
  Integer size = 0;
  if (radius >= 0) mpz_bin_uiui(size.backend().data(), servers + radius, servers);
  return size;
}

GridWalk::GridWalk(std::size_t servers, std::int64_t radius, std::int64_t part, std::int64_t parts)
    : state_(servers), room_(radius) {
  const std::int64_t size = small_grid_size(std::ssize(state_), radius);
  std::int64_t rank = size * part / parts;
  left_ = size * (part + 1) / parts - rank;
  // Each job in queue i passes over every way to fill the later queues.
  for (std::size_t i = 0; i < servers; ++i) {
    const auto later = static_cast<std::int64_t>(servers - 1 - i);
    for (std::int64_t passed = 0; rank >= (passed = small_grid_size(later, room_)); --room_) {
      rank -= passed;
      ++state_[i];
      last_ = i;
    }
  }
}

bool is_representative(const System& system, const State& state) {
  for (std::size_t i = 0; i < state.size(); ++i) {
    if (state[i] > state[system.twin[i]]) return false;
  }
  return true;
}

}  // namespace checker
