#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <numeric>
#include <vector>

#include "driftcert/routing.hpp"
#include "simulate/chain/events.hpp"
#include "simulate/chain/random.hpp"

/// The rules that need no Tournament.
namespace driftcert::chain {

/// A router that keeps no record of the queues.
struct Forgetful {
  static void reset(const State& /*queues*/) {}
  static void update(std::size_t /*server*/, std::int64_t /*queue*/) {}
};

/// Fixed odds, whatever the queues are.
class BlindRouter : public Forgetful {
 public:
  explicit BlindRouter(std::shared_ptr<const Lottery> odds) : odds_(std::move(odds)) {}

  std::size_t route(const State& /*queues*/, double /*draw*/, Random& choices) const {
    return odds_->draw(choices.next());
  }

 private:
  std::shared_ptr<const Lottery> odds_;
};

/// The shortest queue of a sample. The sample comes in random order, so taking the first of the
/// shortest splits ties evenly.
class SamplingRouter : public Forgetful {
 public:
  SamplingRouter(std::size_t servers, std::size_t sample_size)
      : shuffled_(servers), sample_size_(sample_size) {
    std::iota(shuffled_.begin(), shuffled_.end(), 0);
  }

  std::size_t route(const State& queues, double /*draw*/, Random& choices) {
    std::size_t best = sample(0, choices);
    for (std::size_t k = 1; k < sample_size_; ++k) {
      const std::size_t server = sample(k, choices);
      best = queues[server] < queues[best] ? server : best;
    }
    return best;
  }

 private:
  /// Step k of a Fisher-Yates shuffle.
  std::size_t sample(std::size_t k, Random& choices) {
    std::swap(shuffled_[k], shuffled_[k + choices.below(shuffled_.size() - k)]);
    return shuffled_[k];
  }

  std::vector<std::uint32_t> shuffled_;
  std::size_t sample_size_;
};

/// A softmax with a neural correction. The network sees |Q|, so every event moves every weight.
class CorrectedRouter : public Forgetful {
 public:
  CorrectedRouter(const System& system, const Parameters& parameters)
      : router_(system, parameters) {}

  std::size_t route(const State& queues, double draw, Random& /*choices*/) {
    const std::vector<double>& probabilities = router_.probabilities(queues);
    double passed = 0;
    std::size_t server = 0;
    for (std::size_t i = 0; i + 1 < probabilities.size(); ++i) {
      passed += probabilities[i];
      server += std::size_t{draw >= passed};
    }
    return server;
  }

 private:
  Router router_;
};

}  // namespace driftcert::chain
