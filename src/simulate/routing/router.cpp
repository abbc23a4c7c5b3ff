#include <fmt/core.h>

#include <algorithm>
#include <numeric>
#include <optional>

#include "driftcert/error.hpp"
#include "driftcert/routing.hpp"
#include "simulate/routing/logits.hpp"
#include "simulate/routing/network.hpp"

namespace driftcert {

struct Router::Terms {
  /// The network's output depends on these three integers alone, and a chain keeps revisiting them.
  struct Remembered {
    std::size_t server = 0;
    std::int64_t queue = -1;
    std::int64_t total = 0;
    double output = 0;
  };
  static constexpr std::size_t memory_size = 1 << 14;
  static constexpr std::size_t basic_parameters = 4;

  routing::Logits logits;
  double alpha;
  double c;
  std::vector<double> probabilities;
  std::optional<routing::Network> network;
  double reach = 0;  ///< alpha times the bound: the most that the correction moves a logit
  std::vector<double> rate_input;
  std::vector<Remembered> memory;

  Terms(const System& system, const Parameters& parameters)
      : logits(system, parameters),
        alpha(parameters.alpha.get_d()),
        c(parameters.c.get_d()),
        probabilities(system.size()) {
    if (!parameters.correction) return;
    network.emplace(parameters.correction->layers);
    reach = alpha * parameters.correction->bound.get_d();
    if (reach > 1e17) {
      throw InputError("policy.correction: alpha times the bound is beyond the limit of 1e17");
    }
    const auto [low, high] = std::ranges::minmax(logits.log_rate);
    for (const double log_rate : logits.log_rate) {
      rate_input.push_back(high > low ? 2 * (log_rate - low) / (high - low) - 1 : 0);
    }
    memory.resize(memory_size);
  }

  [[nodiscard]] routing::Network::Input input(std::size_t server, std::int64_t queue,
                                              std::int64_t total) const {
    const auto jobs = static_cast<double>(total);
    return {rate_input[server], 1 / (1 + static_cast<double>(queue)),
            jobs / (jobs + static_cast<double>(rate_input.size()))};
  }

  double output(std::size_t server, std::int64_t queue, std::int64_t total) {
    const auto row = static_cast<std::size_t>(total + 67 * queue);
    Remembered& slot = memory[(row * rate_input.size() + server) % memory_size];
    if (slot.server != server || slot.queue != queue || slot.total != total) {
      slot = {server, queue, total, network->output(input(server, queue, total))};
    }
    return slot.output;
  }
};

Router::Router(const System& system, const Parameters& parameters)
    : terms_(std::make_unique<Terms>(system, parameters)) {}
Router::~Router() = default;
Router::Router(Router&&) noexcept = default;
Router& Router::operator=(Router&&) noexcept = default;

std::size_t Router::parameter_count() const {
  return Terms::basic_parameters + (terms_->network ? terms_->network->weight_count() : 0);
}

const std::vector<double>& Router::probabilities(const State& state) {
  Terms& terms = *terms_;
  std::vector<double>& values = terms.probabilities;
  if (state.size() != values.size()) {
    throw InputError(fmt::format("a state needs {} queues, not {}", values.size(), state.size()));
  }
  std::int64_t total = 0;
  for (std::size_t i = 0; i < state.size(); ++i) {
    if (state[i] < 0) throw InputError("a queue length cannot be negative");
    total += state[i];
    values[i] = terms.logits.at(i, static_cast<double>(state[i]));
  }
  if (terms.network) {
    for (std::size_t i = 0; i < state.size(); ++i) {
      values[i] -= terms.reach * terms.output(i, state[i], total);
    }
  }
  routing::softmax(values);
  return values;
}

std::vector<std::vector<double>> Router::scores(const State& state) {
  const std::vector<double>& p = probabilities(state);
  Terms& terms = *terms_;
  const std::int64_t total = std::accumulate(state.begin(), state.end(), std::int64_t{0});
  std::vector<std::vector<double>> rows(state.size());
  for (std::size_t i = 0; i < state.size(); ++i) {
    const double log_rate = terms.logits.log_rate[i];
    const double penalty = terms.logits.slope[i] * (static_cast<double>(state[i]) + terms.c);
    const double correction = terms.network ? terms.reach * terms.output(i, state[i], total) : 0;
    rows[i] = {-(penalty + correction) / terms.alpha, penalty * log_rate, log_rate,
               -terms.logits.slope[i]};
    if (terms.network) {
      rows[i].resize(parameter_count());
      terms.network->gradient(terms.input(i, state[i], total), -terms.reach,
                              std::span(rows[i]).subspan(Terms::basic_parameters));
    }
  }
  // A score is the logit's derivative less its mean under p. Measuring from the likeliest server
  // keeps that server's tiny score from cancelling to zero.
  const std::size_t likeliest = std::ranges::max_element(p) - p.begin();
  for (std::size_t k = 0; k < parameter_count(); ++k) {
    const double origin = rows[likeliest][k];
    double mean = 0;
    for (std::size_t i = 0; i < state.size(); ++i) mean += p[i] * (rows[i][k] - origin);
    for (auto& row : rows) row[k] = (row[k] - origin) - mean;
  }
  return rows;
}

std::vector<std::vector<double>> Router::derivatives(const State& state) {
  auto rows = scores(state);
  for (std::size_t i = 0; i < rows.size(); ++i) {
    for (double& entry : rows[i]) entry *= terms_->probabilities[i];
  }
  return rows;
}

}  // namespace driftcert
