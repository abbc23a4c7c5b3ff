#pragma once

#include <bit>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <vector>

#include "driftcert/system.hpp"
#include "simulate/chain/random.hpp"

namespace driftcert::chain {

/// Routes in O(log N) time by a binary tree over the servers, in which each node holds the total
/// routing mass below it. The Order says what a node is and how two of them merge.
template <typename Order>
class Tournament {
 public:
  using Node = typename Order::Node;

  Tournament(std::shared_ptr<const Order> order, std::size_t servers)
      : order_(std::move(order)),
        first_leaf_(std::bit_ceil(servers)),
        nodes_(2 * first_leaf_, Order::vacant()) {}

  void reset(const State& queues) {
    for (std::size_t i = 0; i < queues.size(); ++i) {
      nodes_[first_leaf_ + i] = order_->leaf(i, queues[i]);
    }
    for (std::size_t i = first_leaf_ - 1; i > 0; --i) {
      nodes_[i] = order_->merge(nodes_[2 * i], nodes_[2 * i + 1]);
    }
  }

  void update(std::size_t server, std::int64_t queue) {
    const Order& order = *order_;
    Node* const nodes = nodes_.data();
    Node node = order.leaf(server, queue);
    for (std::size_t i = first_leaf_ + server; i > 1; i /= 2) {
      nodes[i] = node;
      node = order.merge(node, nodes[i ^ 1]);
    }
    nodes[1] = node;
  }

  [[nodiscard]] const Node& top() const { return nodes_[1]; }

  /// The first server at which the masses, summed in order, pass the share `draw` of their total.
  [[nodiscard]] std::size_t route(const State& /*queues*/, double draw, Random& /*choices*/) const {
    const Node root = top();
    using Mass = decltype(order_->mass_beside(root, root));
    const auto target = static_cast<Mass>(draw * (1 - 0x1p-48) * static_cast<double>(root.mass));
    Mass passed = 0;
    std::size_t i = 1;
    while (i < first_leaf_) {
      const Mass left = order_->mass_beside(nodes_[2 * i], root);
      const bool right = target >= passed + left;
      // Arithmetic in place of a branch, which no processor could predict.
      passed += std::bit_cast<Mass>(std::bit_cast<std::int64_t>(left) & -std::int64_t{right});
      i = 2 * i + std::size_t{right};
    }
    return i - first_leaf_;
  }

 private:
  std::shared_ptr<const Order> order_;
  std::size_t first_leaf_;
  std::vector<Node> nodes_;
};

}  // namespace driftcert::chain
