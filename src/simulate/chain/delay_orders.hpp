#pragma once

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <vector>

#include "driftcert/number.hpp"

/// Two orders for Tournament that rank servers by the delay (Q_i + 1) / mu_i, exactly.
/// A node's mass counts the servers below it that tie for the least delay.
namespace driftcert::chain {

/// The least whole numbers in the same proportion as `rates`.
std::vector<mpz_class> whole_rates(const std::vector<Rational>& rates);

/// For whole rates below 2^20. While queues are below 2^32, unequal delays differ by more than a
/// relative 2^-52, so correctly rounded quotients compare exactly as the fractions do.
class RoundedDelays {
 public:
  struct Node {
    /// The bits of the quotient, which are ordered as the positive numbers are.
    std::int64_t delay;
    std::int64_t mass;
  };

  static bool suits(const std::vector<mpz_class>& rates);
  explicit RoundedDelays(const std::vector<mpz_class>& rates);

  [[nodiscard]] Node leaf(std::size_t server, std::int64_t queue) const {
    return {std::bit_cast<std::int64_t>(static_cast<double>(queue + 1) / rates_[server]), 1};
  }

  static Node vacant() { return {std::numeric_limits<std::int64_t>::max(), 0}; }

  static bool less(const Node& left, const Node& right) { return left.delay < right.delay; }

  static Node merge(const Node& left, const Node& right) {
    const Node top{std::min(left.delay, right.delay), 0};
    return {top.delay, mass_beside(left, top) + mass_beside(right, top)};
  }

  static std::int64_t mass_beside(const Node& node, const Node& top) {
    return node.mass & -static_cast<std::int64_t>(node.delay == top.delay);
  }

 private:
  std::vector<double> rates_;
};

/// For any rates. Floating point settles the comparisons that are clear, and integers the rest.
class ExactDelays {
 public:
  struct Node {
    double rough_delay;
    std::int64_t jobs;
    /// An index into the distinct rates.
    std::int32_t rate;
    std::int32_t mass;
  };

  explicit ExactDelays(const std::vector<mpz_class>& rates);

  [[nodiscard]] Node leaf(std::size_t server, std::int64_t queue) const {
    const Server& own = servers_[server];
    return {static_cast<double>(queue + 1) * own.rough_service_time, queue + 1, own.rate, 1};
  }

  static Node vacant() { return {std::numeric_limits<double>::infinity(), 0, 0, 0}; }

  [[nodiscard]] bool less(const Node& left, const Node& right) const {
    return is_clear(left, right) ? left.rough_delay < right.rough_delay : compare(left, right) < 0;
  }

  [[nodiscard]] Node merge(const Node& left, const Node& right) const {
    Node top = *(less(right, left) ? &right : &left);
    if (ties(left, right)) top.mass += right.mass;
    return top;
  }

  [[nodiscard]] std::int64_t mass_beside(const Node& node, const Node& top) const {
    return ties(node, top) ? node.mass : 0;
  }

 private:
  struct Server {
    /// Relative to the fastest server. NaN past the range of a double, where nothing is clear.
    double rough_service_time;
    std::int32_t rate;
  };

  /// A rough delay is within a relative 2^-51 of the true one.
  static bool is_clear(const Node& left, const Node& right) {
    return std::abs(left.rough_delay - right.rough_delay) >
           0x1p-48 * std::min(left.rough_delay, right.rough_delay);
  }

  [[nodiscard]] bool ties(const Node& left, const Node& right) const {
    return !is_clear(left, right) && compare(left, right) == 0;
  }

  /// The sign of the difference between the true delays.
  [[nodiscard]] int compare(const Node& left, const Node& right) const;

  std::vector<mpz_class> distinct_rates_;
  std::vector<Server> servers_;
};

}  // namespace driftcert::chain
