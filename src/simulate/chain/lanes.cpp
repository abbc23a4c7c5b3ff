#include "simulate/chain/lanes.hpp"

#include <algorithm>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "simulate/chain/lanes.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace driftcert::chain::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

constexpr std::size_t widest_vector = 16;
using Ints = hn::CappedTag<std::int32_t, widest_vector>;
using Keys = hn::RebindToUnsigned<Ints>;
using Floats = hn::RebindToFloat<Ints>;
using Words = hn::CappedTag<std::uint64_t, widest_vector / 2>;

/// A draw is the leading 31 bits of a word.
constexpr int draw_shift = 33;
/// Draws are made for this many steps at a time, with the generator in registers.
constexpr int burst = 16;

/// The replications, transposed. The cell of a server in a lane is server * max_lanes + lane.
struct Workspace {
  alignas(64) std::uint64_t random[4][max_lanes];
  alignas(64) std::int32_t draws[burst][max_lanes];
  alignas(64) std::int32_t arrivals[max_lanes];
  /// Each lane's next move: the cell that changes, and its new rung less its present queue.
  alignas(64) std::uint32_t cells[max_lanes];
  alignas(64) std::uint32_t moves[max_lanes];
  alignas(64) std::uint32_t keys[Ladder::max_servers * max_lanes];
  alignas(64) std::int32_t queues[Ladder::max_servers * max_lanes];
  /// The largest draw that comes before the service opportunities of each server.
  std::int32_t draw_before[Ladder::max_servers];
};

/// Random::next in every lane.
HWY_INLINE hn::Vec<Words> next_words(hn::Vec<Words>& a, hn::Vec<Words>& b, hn::Vec<Words>& c,
                                     hn::Vec<Words>& d) {
  const auto words = hn::Add(a, d);
  const auto shifted = hn::ShiftLeft<17>(b);
  c = hn::Xor(c, a);
  d = hn::Xor(d, b);
  b = hn::Xor(b, c);
  a = hn::Xor(a, d);
  c = hn::Xor(c, shifted);
  d = hn::RotateRight<64 - 45>(d);
  return words;
}

void make_draws(Workspace& work, std::size_t lanes, int steps) {
  const Words words;
  const hn::Rebind<std::uint32_t, Words> halves;
  const hn::RebindToSigned<decltype(halves)> draws;
  for (std::size_t lane = 0; lane < lanes; lane += hn::Lanes(words)) {
    auto a = hn::Load(words, &work.random[0][lane]);
    auto b = hn::Load(words, &work.random[1][lane]);
    auto c = hn::Load(words, &work.random[2][lane]);
    auto d = hn::Load(words, &work.random[3][lane]);
    for (int step = 0; step < steps; ++step) {
      const auto leading =
          hn::TruncateTo(halves, hn::ShiftRight<draw_shift>(next_words(a, b, c, d)));
      hn::Store(hn::BitCast(draws, leading), draws, &work.draws[step][lane]);
    }
    hn::Store(a, words, &work.random[0][lane]);
    hn::Store(b, words, &work.random[1][lane]);
    hn::Store(c, words, &work.random[2][lane]);
    hn::Store(d, words, &work.random[3][lane]);
  }
}

/// Adds 1 in the lanes where `left` exceeds `right`.
HWY_INLINE hn::Vec<Ints> count_greater(hn::Vec<Ints> count, hn::Vec<Ints> left,
                                       hn::Vec<Ints> right) {
  return hn::Sub(count, hn::VecFromMask(Ints(), hn::Gt(left, right)));
}

/// Writes the running sums of the servers' weights, as bits that are ordered as the sums are, and
/// returns the share `draw` of their total in the same form.
HWY_INLINE hn::Vec<Ints> sum_weights(const std::uint32_t* keys, std::size_t servers,
                                     hn::Vec<Keys> best, hn::Vec<Floats> draw, std::int32_t* sums) {
  // Scaling the best weight into the range of a float takes only a subtraction from the exponents.
  // Weights more than 40 octaves below it are raised to that, which keeps them normal numbers.
  constexpr int point = Ladder::mantissa_bits;
  const auto floor =
      hn::ShiftLeft<point>(hn::Sub(hn::ShiftRight<point>(best), hn::Set(Keys(), 40)));
  const auto origin = hn::Sub(floor, hn::Set(Keys(), 1U << point));
  auto sum = hn::Zero(Floats());
#pragma GCC unroll 16
  for (std::size_t i = 0; i < servers; ++i) {
    const auto scaled = hn::Sub(hn::Max(hn::Load(Keys(), keys + i * max_lanes), floor), origin);
    sum = hn::Add(sum, hn::BitCast(Floats(), hn::ShiftLeft<23 - point>(scaled)));
    hn::Store(hn::BitCast(Ints(), sum), Ints(), sums + i * widest_vector);
  }
  return hn::BitCast(Ints(), hn::Mul(draw, sum));
}

/// The same for ranks, where the servers that tie for the best weigh 1 and the others nothing.
HWY_INLINE hn::Vec<Ints> sum_ties(const std::uint32_t* keys, std::size_t servers,
                                  hn::Vec<Keys> best, hn::Vec<Floats> draw, std::int32_t* sums) {
  auto sum = hn::Zero(Ints());
#pragma GCC unroll 16
  for (std::size_t i = 0; i < servers; ++i) {
    const auto tied = hn::VecFromMask(Keys(), hn::Eq(hn::Load(Keys(), keys + i * max_lanes), best));
    sum = hn::Sub(sum, hn::BitCast(Ints(), tied));
    hn::Store(sum, Ints(), sums + i * widest_vector);
  }
  return hn::ConvertTo(Ints(), hn::Mul(draw, hn::ConvertTo(Floats(), sum)));
}

/// Decides the next move of one vector of lanes. Every lane works out both a destination and a
/// service, since a branch on which of them it needs could not be predicted.
template <bool weighted>
HWY_INLINE void choose_moves(Workspace& work, const Ladder& ladder, std::size_t servers,
                             float routing_scale, int step, std::size_t lane) {
  const Ints ints;
  const std::uint32_t* keys = work.keys + lane;
  const auto draw = hn::Load(ints, &work.draws[step][lane]);
  auto best = hn::Load(Keys(), keys);
  auto served = hn::Zero(ints);
#pragma GCC unroll 16
  for (std::size_t i = 1; i < servers; ++i) {
    best = hn::Max(best, hn::Load(Keys(), keys + i * max_lanes));
    served = count_greater(served, draw, hn::Set(ints, work.draw_before[i]));
  }

  alignas(64) std::int32_t sums[Ladder::max_servers * widest_vector];
  const auto is_service = hn::Gt(draw, hn::Set(ints, work.draw_before[0]));
  const auto share = hn::Mul(hn::ConvertTo(Floats(), hn::IfThenZeroElse(is_service, draw)),
                             hn::Set(Floats(), routing_scale));
  const auto target = weighted ? sum_weights(keys, servers, best, share, sums)
                               : sum_ties(keys, servers, best, share, sums);
  auto beyond = hn::Zero(ints);
#pragma GCC unroll 16
  for (std::size_t i = 0; i + 1 < servers; ++i) {
    beyond = count_greater(beyond, hn::Load(ints, sums + i * widest_vector), target);
  }
  const auto routed = hn::Sub(hn::Set(ints, static_cast<std::int32_t>(servers) - 1), beyond);

  const auto server = hn::BitCast(Keys(), hn::IfThenElse(is_service, served, routed));
  const auto arrival = hn::IfThenZeroElse(is_service, hn::Set(ints, 1));
  hn::Store(hn::Add(hn::Load(ints, work.arrivals + lane), arrival), ints, work.arrivals + lane);
  const auto cell = hn::Add(hn::Mul(server, hn::Set(Keys(), max_lanes)),
                            hn::Iota(Keys(), static_cast<std::uint32_t>(lane)));
  const auto row = hn::Mul(server, hn::Set(Keys(), static_cast<std::uint32_t>(ladder.row_length)));
  hn::Store(cell, Keys(), work.cells + lane);
  hn::Store(hn::Add(row, hn::BitCast(Keys(), hn::Add(arrival, arrival))), Keys(),
            work.moves + lane);
}

/// Plain loads and stores, which beat the gather instructions and need no scatter.
HWY_INLINE void make_moves(Workspace& work, const Ladder::Rung* rungs, std::size_t lanes) {
#pragma GCC unroll 8
  for (std::size_t lane = 0; lane < lanes; ++lane) {
    const std::size_t cell = work.cells[lane];
    const Ladder::Rung rung =
        rungs[work.moves[lane] + static_cast<std::uint32_t>(work.queues[cell])];
    work.keys[cell] = rung.key;
    work.queues[cell] = rung.queue;
  }
}

template <bool weighted>
void run_steps(Workspace& work, const Ladder& ladder, std::size_t lanes, int steps) {
  // Slightly short, so that three roundings cannot carry a target up to the total.
  const auto routing_scale = static_cast<float>((1 - 0x1p-22) / (work.draw_before[0] + 1.0));
  for (; steps > 0; steps -= burst) {
    make_draws(work, lanes, std::min(steps, burst));
    for (int step = 0; step < std::min(steps, burst); ++step) {
      for (std::size_t lane = 0; lane < lanes; lane += hn::Lanes(Ints())) {
        choose_moves<weighted>(work, ladder, ladder.servers, routing_scale, step, lane);
      }
      make_moves(work, ladder.rungs.data(), lanes);
    }
  }
}

/// False if a queue is off the ladder.
bool load_lane(Workspace& work, const Ladder& ladder, const Replication& from, std::size_t lane) {
  for (std::size_t i = 0; i < ladder.servers; ++i) {
    const auto rung =
        ladder.rungs[ladder.index(i, std::min<std::int64_t>(from.queues[i], ladder.lost))];
    if (rung.queue == ladder.lost) return false;
    work.keys[i * max_lanes + lane] = rung.key;
    work.queues[i * max_lanes + lane] = rung.queue;
  }
  for (std::size_t k = 0; k < 4; ++k) work.random[k][lane] = from.streams.events.state[k];
  return true;
}

/// False if a queue left the ladder.
bool store_lane(const Workspace& work, const Ladder& ladder, Replication& to, std::size_t lane) {
  for (std::size_t i = 0; i < ladder.servers; ++i) {
    if (work.queues[i * max_lanes + lane] == ladder.lost) return false;
  }
  for (std::size_t i = 0; i < ladder.servers; ++i) to.queues[i] = work.queues[i * max_lanes + lane];
  for (std::size_t k = 0; k < 4; ++k) to.streams.events.state[k] = work.random[k][lane];
  to.arrivals += static_cast<std::uint64_t>(work.arrivals[lane]);
  return true;
}

std::bitset<max_lanes> advance_lanes(const Ladder& ladder, const Events& events,
                                     std::span<Replication> replications, int steps) {
  // Lanes past the last one in use compute on zeros or stale values, and are never read.
  thread_local Workspace workspace;
  Workspace& work = workspace;
  std::ranges::fill(work.arrivals, 0);
  for (std::size_t i = 0; i < ladder.servers; ++i) {
    work.draw_before[i] = static_cast<std::int32_t>(events.first_word(i) >> draw_shift) - 1;
  }

  std::bitset<max_lanes> left_out;
  std::size_t lanes = 0;
  for (std::size_t r = 0; r < replications.size(); ++r) {
    if (load_lane(work, ladder, replications[r], lanes)) {
      ++lanes;
    } else {
      left_out[r] = true;
    }
  }
  (ladder.weighted ? run_steps<true> : run_steps<false>)(work, ladder, lanes, steps);
  for (std::size_t r = 0, lane = 0; r < replications.size(); ++r) {
    if (!left_out[r] && !store_lane(work, ladder, replications[r], lane++)) left_out[r] = true;
  }
  return left_out;
}

}  // namespace
}  // namespace driftcert::chain::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace driftcert::chain {

HWY_EXPORT(advance_lanes);

std::bitset<max_lanes> advance_in_lanes(const Ladder& ladder, const Events& events,
                                        std::span<Replication> replications, int steps) {
  return HWY_DYNAMIC_DISPATCH(advance_lanes)(ladder, events, replications, steps);
}

}  // namespace driftcert::chain
#endif
