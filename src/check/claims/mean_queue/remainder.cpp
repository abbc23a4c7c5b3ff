#include <algorithm>
#include <atomic>

#include "chain.hpp"

// With m the least score, |Q| + LU <= lambda (a (m + E) + b) + the sum of phi_i(Q_i). Here
// phi_i(0) = 0, and phi_i(q) = q - mu_i u_i(q - 1) = c_i - r_i q for q >= 1. One inequality settles
// all states with m >= tail, and a pruned search visits the others.

namespace checker::mean_queue {
namespace {

template <class Real>
Real phi(const Chain<Real>& chain, std::size_t i, std::int64_t q) {
  return q == 0 ? Real(0) : q - chain.mu[i] * chain.rise(i, q - 1);
}

template <class Real>
Real routing_term(const Chain<Real>& chain, const Real& least_score) {
  return chain.lambda * (chain.a * (least_score + chain.E) + chain.b);
}

/// (4), (5) and (6).
void prove_tail(const Chains& chains) {
  const Chain<Interval>& chain = chains.precise;
  if (chains.entry.rule == Rule::softmax) {
    const Interval t(chains.entry.spread);
    require(at_most(std::ssize(chain.mu) - 1, t * exp(t + 1)), "spread exp(spread + 1) >= N - 1");
  }
  const Interval tail(chains.entry.tail);
  Interval total_inverse;
  Interval bound = routing_term(chain, tail);
  for (std::size_t i = 0; i < chain.mu.size(); ++i) {
    const Interval r = chain.a * chain.mu[i] * chain.delta[i] - 1;
    require(below(Interval(0), r), "a mu delta > 1 for server " + std::to_string(i + 1));
    const Interval c = phi(chain, i, 1) + r;
    total_inverse = total_inverse + 1 / chain.delta[i];
    bound = bound + c - r * (tail - chain.offset[i]) / chain.delta[i];
    if (below(chain.offset[i], tail) != Truth::yes) bound = bound + max(Interval(0), 0 - c);
  }
  require(below(total_inverse, chain.a * (1 - chain.lambda)),
          "a (1 - lambda) exceeds the sum of 1 / delta");
  require(at_most(bound, chain.hi), "the drift is at most hi wherever no score is below `tail`");
}

/// max(0, ceil(x)), but at most 1e15.
std::int64_t clamped_ceiling(double x) {
  return static_cast<std::int64_t>(std::ceil(std::clamp(x, 0.0, 1e15)));
}

/// The states in which server j, at length k, has the least score.
class Search {
 public:
  Search(const Chains& chains, const std::optional<Table>& table, std::size_t j, std::int64_t k,
         std::atomic<std::int64_t>& comparisons)
      : chains_(chains), table_(table), comparisons_(comparisons), state_(chains.system.size()) {
    const Chain<Rough>& chain = chains.rough;
    const Rough least = chain.score(j, k);
    state_[j] = k;
    start_ = routing_term(chain, least) + phi(chain, j, k);
    Rough later;
    for (std::size_t i = state_.size(); i-- > 0;) {
      if (i == j) continue;
      const auto low = clamped_ceiling(((least - chain.offset[i]) / chain.delta[i]).lower());
      free_.push_back({i, low, later});
      later = later + max(phi(chain, i, low), phi(chain, i, std::max<std::int64_t>(low, 1)));
    }
    best_ = later;
  }

  void run() {
    if (!settled(start_ + best_)) descend(free_.size(), start_);
    count();
  }

 private:
  struct FreeQueue {
    std::size_t server;
    std::int64_t low;  ///< no shorter queue has a score as high as server j's
    Rough later;       ///< the most that the queues fixed after this one can add
  };

  void count() {
    comparisons_ += std::exchange(uncounted_, 0);
    expect(comparisons_ <= 2'000'000'000, "mean_queue",
           "the search outside the table is past the limit of 2,000,000,000 comparisons");
  }

  /// (7).
  bool settled(const Rough& bound) {
    if (++uncounted_ == 4096) count();
    return at_most(bound, chains_.rough.hi) == Truth::yes;
  }

  void descend(std::size_t left, const Rough& fixed) {
    if (left == 0) return evaluate();
    const FreeQueue& queue = free_[left - 1];
    for (std::int64_t q = queue.low;; ++q) {
      const Rough sum = fixed + phi(chains_.rough, queue.server, q);
      if (!settled(sum + queue.later)) {
        state_[queue.server] = q;
        descend(left - 1, sum);
      } else if (q >= 1) {
        return;  // phi falls from here on, because r > 0
      }
    }
  }

  /// (3).
  void evaluate() const {
    if (table_ && table_->find(state_)) return;
    const Truth holds = chains_.decide([&](const auto& chain) {
      const auto arrival = [&](std::size_t i, const auto&) { return chain.rise(i, state_[i]); };
      const auto departure = [&](std::size_t i) { return 0 - chain.rise(i, state_[i] - 1); };
      return at_most(chains_.drift(chain, state_, arrival, departure), chain.hi);
    });
    if (holds == Truth::yes) return;
    require(holds, "the drift is at most hi at " + shown(state_) + ", which is not in the table");
  }

  const Chains& chains_;
  const std::optional<Table>& table_;
  std::atomic<std::int64_t>& comparisons_;
  std::int64_t uncounted_ = -1;  ///< the comparison at the root is counted in advance
  State state_;
  std::vector<FreeQueue> free_;  ///< the last is fixed first
  Rough start_;
  Rough best_;
};

}  // namespace

void prove_remainder(const Chains& chains, const std::optional<Table>& table,
                     const Context& context) {
  prove_tail(chains);
  // The pairs (j, k) are numbered in order, and those of server j start at first[j].
  std::vector<std::int64_t> first{0};
  const Chain<Interval>& chain = chains.precise;
  for (std::size_t j = 0; j < chain.mu.size(); ++j) {
    const Interval lengths = (Interval(chains.entry.tail) - chain.offset[j]) / chain.delta[j];
    first.push_back(first.back() + clamped_ceiling(lengths.upper()));
  }
  std::atomic<std::int64_t> comparisons = first.back();
  context.run("states outside the table", first.back(), [&](std::int64_t pair) {
    const auto j =
        static_cast<std::size_t>(std::ranges::upper_bound(first, pair) - first.begin() - 1);
    Search(chains, table, j, pair - first[j], comparisons).run();
  });
}

}  // namespace checker::mean_queue
