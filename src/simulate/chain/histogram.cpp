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

double Histogram::count_up_to(std::uint64_t jobs) const {
  std::uint64_t sum = 0;
  for (std::size_t bin = 0; bin < counts_.size() && top_of(bin) <= jobs; ++bin) sum += counts_[bin];
  return static_cast<double>(sum);
}

std::uint64_t Histogram::quantile(double level) const {
  const double wanted = std::max(level * count(), 1.0);
  std::uint64_t sum = 0;
  for (std::size_t bin = 0; bin < counts_.size(); ++bin) {
    sum += counts_[bin];
    if (static_cast<double>(sum) >= wanted) return top_of(bin);
  }
  return top_of(counts_.size() - 1);
}

}  // namespace driftcert::chain
