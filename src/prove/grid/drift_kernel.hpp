#pragma once

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <vector>

// LV + epsilon |Q| in doubles, with a proved error. The value is A/W + C, where over the servers
//   W = sum of w_i,   A = sum of w_i m_i,   C = sum of c_i,
//   m_i = lambda (Q_i + 1/2) / D_i,   c_i = epsilon Q_i - mu_i (Q_i - 1/2) / D_i [Q_i > 0].
// DriftTerms divides m and c by a unit such that every m_i and the sum of the |c_i| are at most 1,
// and gives each w_i as a mantissa in [1/2, 1] times a power of two. So nothing overflows.
//
// The error bound. Let u = 2^-53, and let N <= 20,000 be the number of servers.
//  1. A tabulated w_i or w_i m_i is off by at most 2u of itself, and the tabulated c_i by 2u in
//     all. DriftTerms checks this against Arb.
//  2. Scaling by a power of two is exact, and in whatever order the blocks are joined a term
//     passes through fewer than N additions. W and A are sums of positive terms, so each is off by
//     at most (N + 2)u of itself, and the rounded quotient, which is at most 1, by (2N + 5)u.
//  3. C is off by at most (N + 2)u, and the last addition, whose result is at most 2, by 2u.
//  4. A shift beyond 2^200 is cut to 2^200. That moves A and W by less than 4N 2^-200 of W, at
//     most N times. An underflow, flushed to zero or not, costs less than 2^-800 of W.
// That is (3N + 9)u to first order. With 3Nu < 1e-11, (4N + 16)u also covers the higher orders,
// item 4, and the rounding of value +- error. A fused multiply-add only removes a rounding.

namespace driftcert::grid {

inline double kernel_error(std::size_t servers) {
  return (4 * static_cast<double>(servers) + 16) * 0x1p-53;
}

inline constexpr double largest_shift = 200;

/// The sums over some servers: W = weight 2^exponent, A = routed 2^exponent and C = linear.
/// The default is the block of no servers.
struct Block {
  double weight = 0;
  double routed = 0;
  double linear = 0;
  double exponent = -1;

  [[nodiscard]] double value() const { return routed / weight + linear; }
};

inline Block join(const Block& x, const Block& y) {
  const Block& large = x.exponent >= y.exponent ? x : y;
  const Block& small = x.exponent >= y.exponent ? y : x;
  const double shift = std::min(large.exponent - small.exponent, largest_shift);
  const auto factor = std::bit_cast<double>(static_cast<std::int64_t>(1023 - shift) << 52);
  return {large.weight + factor * small.weight, large.routed + factor * small.routed,
          large.linear + small.linear, large.exponent};
}

/// Blocks laid out for vector loads.
class BlockColumns {
 public:
  static constexpr std::size_t max_lanes = 8;

  explicit BlockColumns(std::vector<Block> blocks);
  Block operator[](std::size_t k) const { return {weight[k], routed[k], linear[k], exponent[k]}; }

  std::vector<double> weight;
  std::vector<double> routed;
  std::vector<double> linear;
  std::vector<double> exponent;
};

/// The largest value of `head` joined with one of the first `count` >= 1 blocks.
double run_maximum(const Block& head, const BlockColumns& tails, std::size_t count);

}  // namespace driftcert::grid
