#include "simulate/chain/histogram.hpp"

namespace driftcert::chain {

std::uint64_t Histogram::top_of(std::size_t bin) {
  const std::size_t dropped = std::max<std::size_t>(bin / bins_per_octave, 1) - 1;
  return ((bin - dropped * bins_per_octave + 1) << dropped) - 1;
}

void Histogram::add(const Histogram& other) {
  counts_.resize(std::max(counts_.size(), other.counts_.size()));
  for (std::size_t bin = 0; bin < other.counts_.size(); ++bin) counts_[bin] += other.counts_[bin];
}

}  // namespace driftcert::chain
