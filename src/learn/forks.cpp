#include "learn/forks.hpp"

#include <tbb/parallel_for.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <span>

#include "driftcert/routing.hpp"
#include "driftcert/simulate.hpp"
#include "simulate/chain/events.hpp"
#include "simulate/chain/random.hpp"

namespace driftcert::learn {
namespace {

constexpr std::size_t path_count = 32;
/// The work is cut into this many pieces whatever the thread count, which keeps results the same.
constexpr std::size_t piece_count = 8;

double uniform(chain::Random& random) { return static_cast<double>(random.next() >> 11) * 0x1p-53; }

/// An index with probability proportional to odds(index), given a draw uniform on [0, their sum).
template <typename Odds>
std::size_t pick(std::size_t count, double draw, Odds odds) {
  std::size_t chosen = 0;
  for (std::size_t i = 0; i < count && draw >= 0; ++i) {
    const double share = odds(i);
    if (share > 0) chosen = i;
    draw -= share;
  }
  return chosen;
}

/// The probability that two independent draws from p differ.
double disagreement(const std::vector<double>& p) {
  return std::transform_reduce(p.begin(), p.end(), 0.0, std::plus{},
                               [](double share) { return share * (1 - share); });
}

/// Two copies of the chain that see the same events, and route alike as often as they can.
class Twins {
 public:
  Twins(const System& system, const Parameters& parameters, const chain::Events& events,
        const chain::Streams& streams)
      : routers_{Router(system, parameters), Router(system, parameters)},
        events_(events),
        streams_(streams),
        mean_move_(Rational((system.load() - 1) / (system.load() + 1)).get_d()) {}

  Router& router() { return routers_[0]; }
  chain::Random& random() { return streams_.choices; }
  [[nodiscard]] std::int64_t steps() const { return steps_; }

  /// Sends an arrival at `state` to two different servers, and follows both for at most `longest`.
  Fork fork(const State& state, std::int64_t longest) {
    const std::vector<double>& p = router().probabilities(state);
    const std::size_t a = pick(p.size(), uniform(random()) * disagreement(p),
                               [&](std::size_t i) { return p[i] * (1 - p[i]); });
    const std::size_t b = pick(p.size(), uniform(random()) * (1 - p[a]),
                               [&](std::size_t i) { return i == a ? 0 : p[i]; });
    const auto scores = router().scores(state);
    Fork fork{scores[a]};
    std::ranges::transform(scores[a], scores[b], fork.score.begin(), std::minus{});
    steps_ += std::ssize(state) + std::ssize(fork.score);
    // Servers alike in rate and queue have the same future, and the same score.
    if (scores[a] == scores[b]) return fork;

    queues_ = {state, state};
    mismatch_ = lead_ = 0;
    change(0, a, 1);
    change(1, b, 1);
    for (const std::int64_t end = steps_ + longest; mismatch_ > 0 && steps_ < end; ++steps_) {
      const std::uint64_t word = streams_.events.next();
      const bool arrival = events_.is_arrival(word);
      fork.cost += lead_;
      fork.luck += lead_ * ((arrival ? 1 : -1) - mean_move_);
      if (arrival) {
        route(events_.routing_draw(word));
      } else {
        serve(events_.server(word));
      }
    }
    return fork;
  }

 private:
  void change(int twin, std::size_t server, int jobs) {
    mismatch_ -= std::abs(queues_[0][server] - queues_[1][server]);
    queues_[twin][server] += jobs;
    mismatch_ += std::abs(queues_[0][server] - queues_[1][server]);
    lead_ += twin == 0 ? jobs : -jobs;
  }

  void serve(std::size_t server) {
    for (const int twin : {0, 1}) {
      if (queues_[twin][server] > 0) change(twin, server, -1);
    }
  }

  /// The maximal coupling: the second twin follows the first with probability min(1, q_i / p_i),
  /// and otherwise draws from what q has in excess of p. Its own law is then exactly q.
  void route(double draw) {
    const std::vector<double>& p = routers_[0].probabilities(queues_[0]);
    const std::vector<double>& q = routers_[1].probabilities(queues_[1]);
    const std::size_t first = pick(p.size(), draw, [&](std::size_t i) { return p[i]; });
    std::size_t second = first;
    if (uniform(random()) * p[first] > q[first]) {
      const auto excess = [&](std::size_t i) { return std::max(0.0, q[i] - p[i]); };
      double total = 0;
      for (std::size_t i = 0; i < p.size(); ++i) total += excess(i);
      second = pick(p.size(), uniform(random()) * total, excess);
    }
    change(0, first, 1);
    change(1, second, 1);
  }

  std::array<Router, 2> routers_;
  const chain::Events& events_;
  chain::Streams streams_;
  double mean_move_;  ///< of +1 for an arrival and -1 for a service opportunity
  std::array<State, 2> queues_;
  std::int64_t mismatch_ = 0;  ///< the sum of the queues' absolute differences
  int lead_ = 0;               ///< the first twin's jobs less the second's
  std::int64_t steps_ = 0;
};

/// Forks at states of the paths, each in proportion to its disagreement, until `budget` steps are
/// used. The weight is the mean disagreement.
Batch draw_piece(Twins& twins, std::span<const std::vector<State>> paths, std::int64_t budget,
                 std::int64_t longest) {
  std::vector<const State*> states;
  std::vector<double> cumulative;
  double total = 0;
  for (const auto& path : paths) {
    for (const State& state : path) {
      states.push_back(&state);
      cumulative.push_back(total += disagreement(twins.router().probabilities(state)));
    }
  }
  Batch piece{{}, total / static_cast<double>(states.size())};
  while (piece.weight > 1e-12 && twins.steps() < budget) {
    const auto found = std::ranges::lower_bound(cumulative, (1 - uniform(twins.random())) * total);
    piece.forks.push_back(twins.fork(*states[found - cumulative.begin()], longest));
  }
  return piece;
}

/// Takes from each cost the multiple of its luck that leaves the least variance.
void correct_for_luck(std::vector<Fork>& forks) {
  double covariance = 0;
  double variance = 0;
  for (const Fork& fork : forks) {
    covariance += fork.cost * fork.luck;
    variance += fork.luck * fork.luck;
  }
  if (variance == 0) return;
  for (Fork& fork : forks) fork.cost -= covariance / variance * fork.luck;
}

}  // namespace

double relaxation_steps(const System& system) {
  // |Q| is a random walk with drift -(1 - load) / (1 + load), and a job on the slowest server
  // waits for that server's turn.
  const Rational load = system.load();
  const Rational walk = (1 + load) / (1 - load);
  const Rational turn = chain::step_rate(system) / std::ranges::min(system.service_rates);
  return std::min(Rational(walk * walk + turn), Rational(1e5)).get_d();
}

ForkSampler::ForkSampler(const System& system, double effort)
    : system_(system), effort_(effort), path_ends_(path_count, State(system.size())) {}

Batch ForkSampler::draw(const Parameters& parameters, std::uint64_t seed) {
  const auto servers = static_cast<double>(system_.size());
  const double relaxation = relaxation_steps(system_);
  const int samples = static_cast<int>(std::clamp(256 * effort_, 16.0, 65536 / servers + 16));
  const auto stride = static_cast<std::int64_t>(std::max(2 * servers, 20 * relaxation / samples));
  const auto paths = sample_paths(system_, {"training", Rule::weighted_softmax, parameters},
                                  path_ends_, seed, stride, samples);
  std::ranges::transform(paths, path_ends_.begin(), [](const auto& path) { return path.back(); });

  const chain::Events events(system_);
  const auto streams = chain::make_streams(~seed, piece_count);
  // A step of the twins costs O(N).
  const double usual_budget = 1e5 * std::min(1.0, 50 / servers);
  const auto budget = static_cast<std::int64_t>(effort_ * usual_budget);
  const auto longest = static_cast<std::int64_t>(std::min(20 * relaxation, 4 * usual_budget));
  std::vector<Batch> pieces(piece_count);
  tbb::parallel_for(std::size_t{0}, piece_count, [&](std::size_t k) {
    constexpr std::size_t share = path_count / piece_count;
    Twins twins(system_, parameters, events, streams[k]);
    pieces[k] = draw_piece(twins, std::span(paths).subspan(k * share, share), budget, longest);
  });

  Batch batch;
  // An arrival takes a share load / (1 + load) of the steps, and each fork counts half.
  const double load = system_.load().get_d();
  for (Batch& piece : pieces) {
    std::ranges::move(piece.forks, std::back_inserter(batch.forks));
    batch.weight += piece.weight / piece_count * load / (1 + load) / 2;
  }
  correct_for_luck(batch.forks);
  return batch;
}

}  // namespace driftcert::learn
