#include "prove/mean_queue/moves.hpp"

#include <limits>

namespace driftcert::mean {
namespace {

constexpr std::size_t walk_cursors = 4096;
/// The checker may skip the walk after an arrival less likely than half of this.
constexpr double least_walked_probability = 0.00201;

}  // namespace

MoveFinder::MoveFinder(const Model& model, const Table& table)
    : model_(model),
      table_(table),
      queues_(model.servers()),
      probabilities_(model.servers()),
      moves_(2 * model.servers()),
      cursors_(2 * model.servers() + walk_cursors) {}

std::span<const Move> MoveFinder::moves_from(std::size_t row) {
  table_.states.read(row, queues_);
  model_.route(queues_, probabilities_);
  count_ = 0;
  jobs_ = 0;
  for (std::size_t i = 0; i < queues_.size(); ++i) {
    jobs_ += queues_[i];
    if (probabilities_[i] > 0) add_move(row, i, true, model_.arrival * probabilities_[i]);
    if (queues_[i] > 0) add_move(row, i, false, model_.service[i]);
  }
  return {moves_.data(), count_};
}

inline Sum MoveFinder::step(std::size_t server, bool arrival, Length length) {
  if (arrival) {
    table_.states.add_job(key_, server);
    return table_.rise.at(model_, server, length);
  }
  table_.states.remove_job(key_, server);
  return -table_.rise.at(model_, server, length - 1);
}

void MoveFinder::add_move(Row row, std::size_t server, bool arrival, double rate) {
  table_.states.read(row, key_);
  const Sum gain = step(server, arrival, queues_[server]);
  const Row target = table_.states.find(key_, cursors_[2 * server + (arrival ? 1 : 0)]);
  // Filled in place: a copy from the stack would wait for the narrow stores before it.
  Move& move = moves_[count_++];
  move.server = server;
  move.arrival = arrival;
  move.inside = target != no_row;
  move.stand_in = target;
  move.rate = rate;
  move.to_target = move.to_stand_in = gain;
  if (move.inside) return;
  if (arrival == (table_.side == Side::lower)) {
    // The start of the move is itself on the safe side of the target.
    move.stand_in = row;
    move.to_stand_in = {};
  } else if (!arrival || probabilities_[server] > least_walked_probability) {
    walk_on(move);
  }
}

void MoveFinder::walk_on(Move& move) {
  walker_ = queues_;
  std::size_t path = move.server;
  const auto advance = [&](std::size_t server) {
    walker_[server] = move.arrival ? walker_[server] + 1 : walker_[server] - 1;
  };
  advance(move.server);
  // A walk down always finds a busy server, since the empty state would have ended it.
  for (std::int64_t k = 0; k < table_.walk.steps && move.stand_in == no_row; ++k) {
    const std::size_t server = next_on_walk(move.arrival);
    move.to_stand_in += step(server, move.arrival, walker_[server]);
    advance(server);
    path = (path + 1) * 263 + server;
    move.stand_in = table_.states.find(key_, cursors_[2 * queues_.size() + path % walk_cursors]);
  }
}

std::size_t MoveFinder::next_on_walk(bool arrival) const {
  constexpr std::int64_t never = std::numeric_limits<std::int64_t>::max();
  const Walk& walk = table_.walk;
  std::size_t chosen = 0;
  std::int64_t least = never;
  for (std::size_t i = 0; i < walker_.size(); ++i) {
    const std::int64_t key = walk.slopes[i] * walker_[i] + walk.offsets[i];
    const std::int64_t downward = walker_[i] > 0 ? -key : never;
    const std::int64_t rank = arrival ? key : downward;
    chosen = rank < least ? i : chosen;
    least = rank < least ? rank : least;
  }
  return chosen;
}

}  // namespace driftcert::mean
