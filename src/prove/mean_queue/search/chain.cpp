#include "prove/mean_queue/search/chain.hpp"

#include <algorithm>

#include "prove/mean_queue/moves.hpp"

namespace driftcert::mean {

Chain::Chain(const Model& model, const Table& table, const std::vector<double>& mass,
             double tolerance, const Stop& stop)
    : nodes(table.states.size()),
      reach(static_cast<std::size_t>(table.walk.steps) + 1),
      service_(model.service),
      departures_(size() * model.servers()),
      arrivals_(chunk_count(size())) {
  for_each_chunk(size(), [&](const Chunk& chunk) {
    poll(stop);
    MoveFinder finder(model, table);
    std::vector<Arc> arcs;
    for (std::size_t row = chunk.begin; row < chunk.end; ++row) {
      Row* departures = &departures_[row * model.servers()];
      std::fill_n(departures, model.servers(), row);
      const double negligible_rate =
          std::min(1e-3 * model.arrival, affordable_loss(tolerance, size(), mass[row]) /
                                             (table.values[row] + 1 / model.spare));
      Node node{};
      Sum reward;
      double all_moves = 0;
      for (const Move& move : finder.moves_from(row)) {
        all_moves += move.rate;
        if ((move.arrival && move.rate < negligible_rate) || !move.takes_stand_in(table.values)) {
          reward += move.rate * -move.to_target;
          node.ending += move.rate;
          continue;
        }
        reward += move.rate * -move.to_stand_in;
        if (move.stand_in == row) continue;
        node.leaving += move.rate;
        if (move.arrival) {
          arcs.push_back({move.rate, move.stand_in});
        } else {
          departures[move.server] = move.stand_in;
        }
      }
      // The proof sets aside a share of each term. Paying it here, row by row, costs its average
      // and not its maximum. The terms in d come to about 2 d for each unit of rate.
      reward += Sum::of(sign_of(table.side) * finder.jobs());
      node.reward = reward.at_least() - reward.room();
      node.ending += 2.5 * rounding_share * all_moves;
      node.leaving += node.ending;
      node.level = static_cast<std::uint32_t>(finder.jobs());
      node.arrivals_end = static_cast<std::uint32_t>(arcs.size());
      nodes[row] = node;
    }
    arrivals_[chunk.index].assign(arcs.begin(), arcs.end());
  });
  for (const Node& node : nodes) levels = std::max<std::size_t>(levels, node.level + 1);
}

}  // namespace driftcert::mean
