#include "prove/mean_queue/search/levels.hpp"

#include <algorithm>

namespace driftcert::mean {

Levels::Levels(const Chain& chain, const std::vector<double>& mass)
    : reach_(chain.reach),
      totals_(chain.levels),
      band_(chain.levels * (2 * reach_ + 1)),
      pivots_(chain.levels) {
  std::vector<double> ending(chain.levels);
  for (std::size_t row = 0; row < chain.size(); ++row) {
    const Chain::Node& node = chain.nodes[row];
    totals_[node.level] += mass[row];
    ending[node.level] += mass[row] * node.ending;
    const auto lump = [&](Row target, double rate) {
      band_[place(node.level, chain.nodes[target].level)] += mass[row] * rate;
    };
    chain.for_each_departure(row, lump);
    chain.for_each_arrival(row, lump);
  }
  for (std::size_t level = 0; level < chain.levels; ++level) {
    if (totals_[level] == 0) totals_[level] = ending[level] = 1;  // a level without rows
    ending[level] /= totals_[level];
    for (std::size_t k = 0; k <= 2 * reach_; ++k) {
      band_[level * (2 * reach_ + 1) + k] /= totals_[level];
    }
  }
  eliminate(std::move(ending));
}

std::size_t Levels::band_end(std::size_t level) const {
  return std::min(totals_.size(), level + reach_ + 1);
}

/// Each pivot is a sum of rates and not a difference, so a tiny rate of ending is not lost.
void Levels::eliminate(std::vector<double> ending) {
  for (std::size_t level = 0; level < totals_.size(); ++level) {
    const std::size_t end = band_end(level);
    pivots_[level] = ending[level];
    for (std::size_t to = level + 1; to < end; ++to) pivots_[level] += band_[place(level, to)];
    for (std::size_t from = level + 1; from < end; ++from) {
      const double share = band_[place(from, level)] / pivots_[level];
      ending[from] += share * ending[level];
      for (std::size_t to = level + 1; to < end; ++to) {
        band_[place(from, to)] += share * band_[place(level, to)];
      }
    }
  }
}

std::vector<double> Levels::collected(std::vector<double> reward) const {
  for (std::size_t level = 0; level < reward.size(); ++level) {
    for (std::size_t from = level + 1; from < band_end(level); ++from) {
      reward[from] += band_[place(from, level)] / pivots_[level] * reward[level];
    }
  }
  for (std::size_t level = reward.size(); level-- > 0;) {
    for (std::size_t to = level + 1; to < band_end(level); ++to) {
      reward[level] += band_[place(level, to)] * reward[to];
    }
    reward[level] /= pivots_[level];
  }
  return reward;
}

std::vector<double> Levels::occupied(std::vector<double> start) const {
  for (std::size_t level = 0; level < start.size(); ++level) {
    for (std::size_t to = level + 1; to < band_end(level); ++to) {
      start[to] += band_[place(level, to)] / pivots_[level] * start[level];
    }
  }
  for (std::size_t level = start.size(); level-- > 0;) {
    for (std::size_t from = level + 1; from < band_end(level); ++from) {
      start[level] += band_[place(from, level)] * start[from];
    }
    start[level] /= pivots_[level];
  }
  return start;
}

}  // namespace driftcert::mean
