#pragma once

#include <Eigen/Core>
#include <span>
#include <vector>

#include "driftcert/routing.hpp"

namespace driftcert::routing {

/// The network of a correction. Its output lies in [-1, 1] whatever the weights are.
class Network {
 public:
  using Input = Eigen::Matrix<double, network_inputs, 1>;

  /// Throws InputError unless the layers lead from the inputs to one output.
  explicit Network(const std::vector<Layer>& layers);

  [[nodiscard]] std::size_t weight_count() const;
  double output(const Input& input);
  /// Writes `factor` times the output's derivatives, in the order of network_weights().
  void gradient(const Input& input, double factor, std::span<double> derivatives);

 private:
  using Matrix = Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;

  std::vector<Matrix> weights_;
  std::vector<Eigen::VectorXd> biases_;
  /// The latest input, then each layer's output.
  std::vector<Eigen::VectorXd> values_;
};

}  // namespace driftcert::routing
