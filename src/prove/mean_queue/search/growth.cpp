#include "prove/mean_queue/search/growth.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <numeric>
#include <random>
#include <utility>

#include "prove/mean_queue/moves.hpp"
#include "prove/mean_queue/search/mass.hpp"

namespace driftcert::mean {
namespace {

/// Roughly what one more job at this server adds to the total waiting time of all jobs.
double job_cost(const Model& model, double jobs, const Queues& queues, std::size_t server) {
  return jobs / model.spare + (queues[server] + 1) / model.service[server];
}

/// Roughly how far U lies above the best possible h, which is like that of one pooled queue.
double overshoot_of(const Model& model, const Rise& rise, double jobs, const Queues& queues) {
  return rise.height(model, queues) - jobs * jobs / (2 * model.spare);
}

/// Calls visit(row, move, loss) for the moves that leave the table from every stride-th
/// row of the chunk.
template <typename Visit>
void for_each_exit(const Model& model, const Draft& draft, const Chunk& rows, std::size_t stride,
                   Visit visit) {
  const std::vector<double>& values = draft.table.values;
  MoveFinder finder(model, draft.table);
  for (std::size_t row = rows.begin; row < rows.end; row += stride) {
    const auto moves = finder.moves_from(row);
    const double overshoot = overshoot_of(model, draft.table.rise, finder.jobs(), finder.queues());
    for (const Move& move : moves) {
      if (move.inside) continue;
      const double one_job = job_cost(model, finder.jobs(), finder.queues(), move.server);
      double error = std::max(one_job, values[row] - move.worth(values).value - one_job);
      // Near the table's edge the values are pulled toward 0, and understate what U loses.
      if (!move.takes_stand_in(values)) error = std::max(error, overshoot);
      visit(row, move, draft.mass[row] * move.rate * error);
    }
  }
}

/// The loss that about `count` of the exits exceed; 0 if there are not that many.
double loss_of_rank(const Model& model, const Draft& draft, std::size_t count) {
  const std::size_t stride = draft.mass.size() / 30'000 | 1U;
  std::vector<double> losses;
  for_each_exit(model, draft, {0, 0, draft.mass.size()}, stride,
                [&](std::size_t, const Move&, double loss) { losses.push_back(loss); });
  if (count / stride >= losses.size()) return 0;
  const auto ranked = losses.begin() + static_cast<std::ptrdiff_t>(count / stride);
  std::ranges::nth_element(losses, ranked, std::greater{});
  return *ranked;
}

/// Numbers states by a hash. Two states are confused about once in a billion, which loses one.
class StateIndex {
 public:
  StateIndex(std::size_t servers, std::size_t expected)
      : multipliers_(servers), slots_(expected + expected / 2 + 16) {
    std::mt19937_64 generator(servers);
    std::ranges::generate(multipliers_, generator);
  }

  /// Linear, so that a neighbour's is one addition away.
  [[nodiscard]] std::uint64_t hash(const Queues& queues) const {
    return std::inner_product(queues.begin(), queues.end(), multipliers_.begin(), std::uint64_t{0});
  }
  [[nodiscard]] std::uint64_t moved(std::uint64_t hash, std::size_t server, bool arrival) const {
    return arrival ? hash + multipliers_[server] : hash - multipliers_[server];
  }

  /// Starts loading what number() will read. The index is far larger than the cache.
  void prefetch(std::uint64_t hash) const { __builtin_prefetch(&slots_[home(hash)]); }

  /// The state's number, which is no_row for a new state and must then be set; null if the index
  /// is full.
  Row* number(std::uint64_t hash) {
    const auto tag = static_cast<std::uint32_t>(hash);
    for (std::size_t k = home(hash);; k = k + 1 < slots_.size() ? k + 1 : 0) {
      Slot& slot = slots_[k];
      if (slot.number == no_row) {
        if (used_ >= slots_.size() - slots_.size() / 6) return nullptr;
        ++used_;
        slot.tag = tag;
      }
      if (slot.tag == tag) return &slot.number;
    }
  }

 private:
  struct Slot {
    std::uint32_t tag = 0;
    Row number = no_row;
  };

  [[nodiscard]] std::size_t home(std::uint64_t hash) const {
    return (hash >> 32) * slots_.size() >> 32;
  }

  std::vector<std::uint64_t> multipliers_;
  std::vector<Slot> slots_;
  std::size_t used_ = 0;
};

/// A best-first search outward from a table. Each state that it takes passes its estimated
/// probability on to its neighbours, so one call can reach far past the old edge.
class Frontier {
 public:
  Frontier(Model& model, Draft& draft, std::size_t count)
      : model_(model),
        draft_(draft),
        least_loss_(std::max(least_mass, loss_of_rank(model, draft, 3 * count))),
        index_(model.servers(), draft.mass.size() + 5 * count + 4 * model.servers()),
        buckets_(bucket_of(std::numeric_limits<double>::max()) + 1),
        queues_(model.servers()),
        probabilities_(model.servers()) {}

  /// Offers the targets of the moves that leave the table.
  void survey(const Stop& stop) {
    const std::size_t rows = draft_.mass.size();
    std::vector<std::uint64_t> hashes(rows);
    std::vector<std::vector<Exit>> exits(chunk_count(rows));
    for_each_chunk(rows, [&](const Chunk& chunk) {
      poll(stop);
      Queues state(model_.servers());
      for (std::size_t row = chunk.begin; row < chunk.end; ++row) {
        draft_.table.states.read(row, state);
        hashes[row] = index_.hash(state);
      }
      for_each_exit(model_, draft_, chunk, 1, [&](std::size_t row, const Move& move, double loss) {
        if (loss < least_loss_) return;
        exits[chunk.index].push_back(
            exit_from(row, hashes[row], move.server, move.arrival, move.rate, loss));
      });
    });
    for (std::size_t row = 0; row < rows; ++row) {
      if (row + look_ahead < rows) index_.prefetch(hashes[row + look_ahead]);
      *index_.number(hashes[row]) = held_with(draft_.mass[row]);
    }
    for (std::vector<Exit>& some : exits) {
      poll(stop);
      offer_all(std::exchange(some, {}));
    }
  }

  /// Appends the best candidate to the draft. Returns false if there is none.
  bool take_best() {
    while (top_ > 0) {
      if (buckets_[top_].empty()) {
        --top_;
        continue;
      }
      Candidate& best = candidates_[buckets_[top_].back()];
      buckets_[top_].pop_back();
      if (std::exchange(best.taken, true)) continue;
      draft_.table.states.read(best.parent, queues_);
      queues_[best.server] = best.arrival ? queues_[best.server] + 1 : queues_[best.server] - 1;
      if (queues_[best.server] > model_.length_limit()) continue;
      take(best);
      return true;
    }
    return false;
  }

 private:
  static constexpr std::size_t look_ahead = 16;
  /// A move that needs a walk loses more than one job's cost, and a share of U's overshoot.
  static constexpr double jobs_lost_on_walk = 1.5;
  static constexpr double overshoot_lost_on_walk = 0.3;

  /// A move out of the draft, with the hash of its target.
  struct Exit {
    std::uint64_t target;
    double loss;
    double inflow;
    Row row;
    std::uint16_t server;
    bool arrival;
  };

  struct Candidate {
    double loss;
    /// The flux into it, with what comes from below counted up for the returns from above.
    double inflow;
    /// It is one move away from this row.
    Row parent;
    std::uint16_t server;
    bool arrival;
    bool taken;
  };

  /// The number of a state that the table holds: past any candidate's, and greater for more mass.
  static Row held_with(double mass) {
    return no_row - 4096 + static_cast<Row>(std::bit_cast<std::uint64_t>(mass) >> 52);
  }

  /// Four buckets for each power of two.
  static std::size_t bucket_of(double loss) { return std::bit_cast<std::uint64_t>(loss) >> 50; }

  [[nodiscard]] Exit exit_from(std::size_t row, std::uint64_t hash, std::size_t server,
                               bool arrival, double rate, double loss) const {
    const double inflow = draft_.mass[row] * rate * (arrival ? 1 + model_.arrival : 1);
    return {index_.moved(hash, server, arrival), loss,   inflow, static_cast<Row>(row),
            static_cast<std::uint16_t>(server),  arrival};
  }

  void offer_all(const std::vector<Exit>& exits) {
    for (std::size_t k = 0; k < exits.size() + look_ahead; ++k) {
      if (k < exits.size()) index_.prefetch(exits[k].target);
      if (k >= look_ahead) offer(exits[k - look_ahead]);
    }
  }

  void offer(const Exit& exit) {
    Row* const place = index_.number(exit.target);
    if (place == nullptr) return;
    // An island of old exceptions has next to no mass, and must not dam the search. So a state
    // that gets far more than it had is taken again.
    if (*place == no_row || (*place >= held_with(0) && *place < held_with(exit.inflow / 64))) {
      *place = static_cast<Row>(candidates_.size());
      candidates_.push_back({0, 0, exit.row, exit.server, exit.arrival, false});
    }
    const Row number = *place;
    if (number >= held_with(0)) return;
    Candidate& candidate = candidates_[number];
    if (candidate.taken) return;
    const std::size_t old_bucket = bucket_of(candidate.loss);
    candidate.loss += exit.loss;
    candidate.inflow += exit.inflow;
    const std::size_t bucket = std::min(bucket_of(candidate.loss), buckets_.size() - 1);
    if (bucket == old_bucket) return;
    buckets_[bucket].push_back(number);
    top_ = std::max(top_, bucket);
  }

  /// Appends the candidate, whose state is in queues_, and offers its neighbours.
  void take(Candidate candidate) {
    double jobs = 0;
    double leaving = model_.arrival;
    for (std::size_t i = 0; i < queues_.size(); ++i) {
      jobs += queues_[i];
      leaving += queues_[i] > 0 ? model_.service[i] : 0;
    }
    const std::size_t row = draft_.mass.size();
    const double mass = std::min(1.0, candidate.inflow / leaving);
    draft_.append(queues_, draft_.table.values[candidate.parent], mass);
    model_.cover(draft_.table.states.longest());
    model_.route(queues_, probabilities_);
    const std::uint64_t hash = index_.hash(queues_);
    const double overshoot = std::max(0.0, overshoot_of(model_, draft_.table.rise, jobs, queues_));
    onward_.clear();
    const auto pass_on = [&](std::size_t i, bool arrival, double rate) {
      double error = job_cost(model_, jobs, queues_, i);
      if (arrival == (draft_.table.side == Side::upper)) {
        error = jobs_lost_on_walk * error + overshoot_lost_on_walk * overshoot;
      }
      const double loss = mass * rate * error;
      if (loss >= least_loss_) onward_.push_back(exit_from(row, hash, i, arrival, rate, loss));
    };
    for (std::size_t i = 0; i < queues_.size(); ++i) {
      pass_on(i, true, model_.arrival * probabilities_[i]);
      if (queues_[i] > 0) pass_on(i, false, model_.service[i]);
    }
    offer_all(onward_);
  }

  Model& model_;
  Draft& draft_;
  /// A move that loses less is ignored, which keeps the candidates few.
  double least_loss_;
  StateIndex index_;
  std::vector<Candidate> candidates_;
  std::vector<std::vector<Row>> buckets_;
  std::size_t top_ = 0;
  Queues queues_;
  std::vector<double> probabilities_;
  std::vector<Exit> onward_;
};

std::vector<double> picked(const std::vector<double>& items, const std::vector<Row>& rows) {
  std::vector<double> result(rows.size());
  for (std::size_t k = 0; k < rows.size(); ++k) result[k] = items[rows[k]];
  return result;
}

}  // namespace

void Draft::append(const Queues& queues, double value, double probability) {
  table.states.append(queues);
  table.values.push_back(value);
  mass.push_back(std::max(least_mass, probability));
}

void Draft::sort() {
  const std::vector<Row> old_rows = table.states.sort();
  table.values = picked(table.values, old_rows);
  mass = picked(mass, old_rows);
}

double leakage(const Model& model, const Draft& draft, const Stop& stop) {
  // No sample will do: under heavy load a few rows at the far end can lose the most.
  std::vector<double> sums(chunk_count(draft.mass.size()));
  for_each_chunk(draft.mass.size(), [&](const Chunk& chunk) {
    poll(stop);
    double sum = 0;
    for_each_exit(model, draft, chunk, 1,
                  [&](std::size_t, const Move&, double loss) { sum += loss; });
    sums[chunk.index] = sum;
  });
  return std::accumulate(sums.begin(), sums.end(), 0.0);
}

void grow(Model& model, Draft& draft, std::size_t count, const Stop& stop) {
  if (count == 0) return;
  {
    Frontier frontier(model, draft, count);
    frontier.survey(stop);
    for (std::size_t k = 0; k < count && frontier.take_best(); ++k) {
      if (k % chunk_rows == 0) poll(stop);
    }
  }
  draft.sort();
}

}  // namespace driftcert::mean
