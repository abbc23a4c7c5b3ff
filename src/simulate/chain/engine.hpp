#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <vector>

#include "driftcert/policy.hpp"
#include "simulate/chain/events.hpp"
#include "simulate/chain/ladder.hpp"
#include "simulate/chain/replication.hpp"

namespace driftcert::chain {

/// Advances one replication, one step after another, from any state.
class Walker {
 public:
  virtual ~Walker() = default;
  /// Must be called whenever something else has changed the queues.
  virtual void reset(const State& queues) = 0;
  virtual void advance(const Events& events, Replication& replication, std::int64_t steps) = 0;
};

/// Everything about a policy on a system that replications and threads can share.
struct Engine {
  /// Throws InputError if the policy does not suit the system.
  Engine(const System& system, const Policy& policy);

  /// How many of `replications` to put in a batch, so that the lanes and the threads are both busy.
  /// The choice has no effect on results.
  [[nodiscard]] std::size_t batch_size(std::size_t replications) const;

  Events events;
  std::function<std::unique_ptr<Walker>()> make_walker;
  /// Present if the vector kernel can run the policy.
  std::optional<Ladder> ladder;
};

/// Up to Engine::batch_size replications that advance together.
class Batch {
 public:
  Batch(const Engine& engine, std::vector<Replication> replications);

  void advance(std::int64_t steps);
  [[nodiscard]] const std::vector<Replication>& replications() const { return replications_; }

 private:
  void walk(std::size_t replication, std::int64_t steps);

  const Engine& engine_;
  std::vector<Replication> replications_;
  std::unique_ptr<Walker> walker_;
  /// The replication whose queues the walker knows.
  std::optional<std::size_t> walked_;
};

}  // namespace driftcert::chain
