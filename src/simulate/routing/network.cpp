#include "simulate/routing/network.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "driftcert/error.hpp"

namespace driftcert {
namespace routing {
namespace {

// Every layer's inputs lie in [-1, 1], so below this no sum overflows and no output is NaN.
constexpr double largest_weight = 1e100;

void check_layer(const Layer& layer, std::size_t number, std::size_t inputs) {
  const auto refuse = [&](const std::string& cause) {
    throw InputError(fmt::format("policy.correction: layer {} {}", number, cause));
  };
  const auto check_sizes = [&](const std::vector<double>& values) {
    if (!std::ranges::all_of(values, [](double x) { return std::abs(x) <= largest_weight; })) {
      refuse(fmt::format("has a number beyond the limit of {}", largest_weight));
    }
  };
  if (layer.weights.empty() || layer.bias.size() != layer.weights.size()) {
    refuse("needs at least one row of weights, and one bias for each row");
  }
  for (const auto& row : layer.weights) {
    if (row.size() != inputs) {
      refuse(fmt::format("has {} inputs, but a row of {} weights", inputs, row.size()));
    }
    check_sizes(row);
  }
  check_sizes(layer.bias);
}

}  // namespace

Network::Network(const std::vector<Layer>& layers) : values_{Input::Zero()} {
  for (const Layer& layer : layers) {
    const Eigen::Index inputs = values_.back().size();
    check_layer(layer, weights_.size() + 1, inputs);
    const Eigen::Index outputs = std::ssize(layer.bias);
    Matrix& weights = weights_.emplace_back(outputs, inputs);
    for (Eigen::Index i = 0; i < outputs; ++i) {
      std::ranges::copy(layer.weights[i], weights.row(i).data());
    }
    biases_.emplace_back(Eigen::VectorXd::Map(layer.bias.data(), outputs));
    values_.emplace_back(outputs);
  }
  if (values_.back().size() != 1) {
    throw InputError("policy.correction: the network must end in a layer with exactly one output");
  }
}

std::size_t Network::weight_count() const {
  std::size_t count = 0;
  for (const Matrix& weights : weights_) count += weights.size() + weights.rows();
  return count;
}

double Network::output(const Input& input) {
  values_.front() = input;
  for (std::size_t k = 0; k < weights_.size(); ++k) {
    Eigen::VectorXd& value = values_[k + 1];
    value = weights_[k].lazyProduct(values_[k]) + biases_[k];
    value.array() /= 1 + value.array().abs();
  }
  return values_.back()[0];
}

void Network::gradient(const Input& input, double factor, std::span<double> derivatives) {
  output(input);
  Eigen::VectorXd slope = Eigen::VectorXd::Constant(1, factor);
  double* end = derivatives.data() + derivatives.size();
  for (std::size_t k = weights_.size(); k-- > 0;) {
    // y = z / (1 + |z|) has dy/dz = (1 - |y|)^2.
    slope.array() *= (1 - values_[k + 1].array().abs()).square();
    end -= slope.size();
    Eigen::VectorXd::Map(end, slope.size()) = slope;
    end -= weights_[k].size();
    Matrix::Map(end, slope.size(), values_[k].size()) = slope.lazyProduct(values_[k].transpose());
    slope = weights_[k].transpose().lazyProduct(slope).eval();
  }
}

}  // namespace routing

std::vector<double> network_weights(const Correction& correction) {
  std::vector<double> weights;
  for (const Layer& layer : correction.layers) {
    for (const auto& row : layer.weights) weights.insert(weights.end(), row.begin(), row.end());
    weights.insert(weights.end(), layer.bias.begin(), layer.bias.end());
  }
  return weights;
}

void set_network_weights(Correction& correction, std::span<const double> weights) {
  if (const std::size_t count = network_weights(correction).size(); count != weights.size()) {
    throw InputError(fmt::format("the network has {} weights, not {}", count, weights.size()));
  }
  auto next = weights.begin();
  for (Layer& layer : correction.layers) {
    for (auto& row : layer.weights) {
      for (double& weight : row) weight = *next++;
    }
    for (double& bias : layer.bias) bias = *next++;
  }
}

}  // namespace driftcert
