#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "driftcert/system.hpp"

namespace driftcert::chain {

/// Minus the binary logarithm of a weight, in fixed point. Within the limits on a system a job
/// adds less than 2^58 octaves, so 128 bits hold queues of 2e9 jobs at the largest alpha.
using Energy = __uint128_t;
inline constexpr int energy_fraction_bits = 40;

/// 2^-f, where f is the fractional part of `energy`, to a relative 2^-48. It uses no library
/// function, since those round differently from one processor to the next.
inline double fractional_weight(Energy energy) {
  constexpr int table_bits = 8;
  constexpr int rest_bits = energy_fraction_bits - table_bits;
  constexpr double log_two = 0.6931471805599453;
  static constexpr auto table = [] {
    std::array<double, 1 << table_bits> powers{};
    for (std::size_t i = 0; i < powers.size(); ++i) {
      const double x = log_two * static_cast<double>(i) / (1 << table_bits);
      for (int term = 24; term > 0; --term) powers[i] = 1 - x / term * powers[i];
    }
    return powers;
  }();
  const auto bits = static_cast<std::uint64_t>(energy);
  const auto rest = static_cast<std::int64_t>(bits % (1ULL << rest_bits));
  const double x = static_cast<double>(rest) * (log_two / (1ULL << energy_fraction_bits));
  const double square = x * x;
  return table[(bits >> rest_bits) % table.size()] *
         ((1 - x) + square * ((0.5 - x * (1.0 / 6)) + square * (1.0 / 24)));
}

/// The weights of a softmax, as an order for Tournament. A weight is mass * 2^(-64 level), so that
/// none overflows or underflows whatever alpha and the queues are.
class SoftmaxWeights {
 public:
  struct Node {
    Energy level;
    double mass;
  };

  SoftmaxWeights(const System& system, const Parameters& parameters);

  /// Within (queue + 1) * 2^-41 of the truth, up to a constant that all servers share.
  [[nodiscard]] Energy energy(std::size_t server, std::int64_t queue) const {
    return lines_[server].offset + lines_[server].slope * static_cast<std::uint64_t>(queue);
  }

  [[nodiscard]] Node leaf(std::size_t server, std::int64_t queue) const {
    const Energy value = energy(server, queue);
    const int octave = static_cast<int>(value >> energy_fraction_bits) & 63;
    return {value >> (energy_fraction_bits + 6), fractional_weight(value) * octave_weights[octave]};
  }

  static Node vacant() { return {~Energy{0} >> 1, 0}; }

  static Node merge(const Node& left, const Node& right) {
    const auto gap = static_cast<__int128_t>(left.level - right.level);
    const Energy left_wins = static_cast<Energy>(gap >> 127);
    const Node top{right.level + (static_cast<Energy>(gap) & left_wins), 0};
    return {top.level, mass_beside(left, top) + mass_beside(right, top)};
  }

  /// The mass of `node` in the units of `top`. Two levels down it is dropped: a leaf there weighs
  /// less than 2^-64 of the best one.
  static double mass_beside(const Node& node, const Node& top) {
    static constexpr std::array<double, 4> factors{1, 0x1p-64, 0, 0};
    const Energy gap = node.level - top.level;
    const auto low = static_cast<std::uint64_t>(gap);
    const bool far = (static_cast<std::uint64_t>(gap >> 64) | low >> 1) != 0;
    return node.mass * factors[(low & 1) + 2 * static_cast<std::size_t>(far)];
  }

 private:
  struct Line {
    Energy offset;
    Energy slope;
  };

  static constexpr auto octave_weights = [] {
    std::array<double, 64> powers{1};
    for (std::size_t i = 1; i < powers.size(); ++i) powers[i] = powers[i - 1] / 2;
    return powers;
  }();

  std::vector<Line> lines_;
};

}  // namespace driftcert::chain
