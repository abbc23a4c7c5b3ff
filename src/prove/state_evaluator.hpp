#pragma once

#include <map>
#include <mutex>
#include <vector>

#include "driftcert/system.hpp"
#include "prove/ball.hpp"

namespace driftcert {

/// The routing weights at one state.
struct Weights {
  std::vector<Ball> each;
  /// others[i] is the sum without each[i], formed without subtraction.
  std::vector<Ball> others;
  Ball total;

  [[nodiscard]] Ball probability(std::size_t server) const { return each[server] / total; }
};

/// The model's quantities at single states of one system, at the precision of its construction.
class StateEvaluator {
 public:
  /// Weights of queues up to `tabulated_length` are computed once.
  explicit StateEvaluator(const System& system, std::int64_t tabulated_length = 0);

  [[nodiscard]] Ball log_weight(std::size_t server, std::int64_t length) const;
  [[nodiscard]] Weights weights(const State& state) const;

  /// LV is the sum over servers of p_i * arrival_drift + departure_drift.
  [[nodiscard]] Ball arrival_drift(std::size_t server, std::int64_t length) const;
  [[nodiscard]] Ball departure_drift(std::size_t server, std::int64_t length) const;
  /// LV + slope |Q|.
  [[nodiscard]] Ball drift(const State& state, const Ball& slope) const;
  /// LV + epsilon |Q| - R.
  [[nodiscard]] Ball residual(const State& state) const { return drift(state, epsilon_) - R_; }
  [[nodiscard]] const Ball& epsilon() const { return epsilon_; }

  /// The partial derivative of H.
  [[nodiscard]] Ball gradient(const Weights& weights, std::size_t server) const;
  /// H(Q + e_i) - H(Q) and H(Q - e_i) - H(Q).
  [[nodiscard]] Ball arrival_increment(const Weights& weights, std::size_t server) const;
  [[nodiscard]] Ball departure_increment(const Weights& weights, std::size_t server) const;
  [[nodiscard]] Ball LH(const State& state, const Weights& weights) const;
  /// Minus the sum of D_i (d_i H)^2 over the busy servers.
  [[nodiscard]] Ball interior_term(const State& state, const Weights& weights) const;
  /// B, the sum of lambda p_i d_i H over the empty servers.
  [[nodiscard]] Ball boundary_term(const State& state, const Weights& weights) const;
  /// LH minus the reflected ODE's dH/dt.
  [[nodiscard]] Ball gap(const State& state, const Weights& weights) const;

 private:
  struct Server {
    Ball rate;
    Ball scale;
    Ball scaled_rate;
    Ball log_empty_weight;
    Ball step;     ///< a = alpha / D
    Ball shrink;   ///< exp(-a)
    Ball surplus;  ///< mu - lambda
    std::size_t first_twin = 0;
    std::vector<Ball> tabulated_weights;
  };

  const System& system_;
  Ball lambda_;
  Ball log_factor_;  ///< lambda / alpha
  Ball epsilon_;
  Ball R_;
  std::vector<Server> servers_;
};

/// One evaluator per precision, built on first use and shared between threads.
class Evaluators {
 public:
  explicit Evaluators(const System& system) : system_(system) {}
  const StateEvaluator& at_working_precision() const;

 private:
  const System& system_;
  mutable std::mutex mutex_;
  mutable std::map<long, StateEvaluator> by_precision_;
};

/// For each server, the first one with exactly its rate.
std::vector<std::size_t> first_twins(const System& system);

}  // namespace driftcert
