#include "prove/grid/enumeration.hpp"

#include <fmt/core.h>
#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>

#include <atomic>
#include <stdexcept>
#include <utility>

namespace driftcert::grid {

mpz_class count_states(std::size_t servers, std::int64_t radius) {
  mpz_class count;
  if (radius >= 0) mpz_bin_uiui(count.get_mpz_t(), radius + servers, servers);
  return count;
}

mpz_class count_boundary_states(std::size_t servers, std::int64_t radius) {
  // Taking one job from each queue maps the other states onto a smaller grid.
  return count_states(servers, radius) -
         count_states(servers, radius - static_cast<std::int64_t>(servers));
}

bool next_state(std::span<std::int64_t> state, std::int64_t& left) {
  std::size_t end = state.size();
  if (left == 0) {
    while (end > 0 && state[end - 1] == 0) --end;
    if (end > 0) left = std::exchange(state[--end], 0);
  }
  if (end == 0) return false;
  ++state[end - 1];
  --left;
  return true;
}

std::size_t servers_within(std::size_t at_most, std::int64_t radius, long max_states) {
  constexpr long max_entries = 1 << 20;
  std::size_t servers = 1;
  for (; servers < at_most; ++servers) {
    const mpz_class states = count_states(servers + 1, radius);
    if (states > max_states || states * (servers + 1) > max_entries) break;
  }
  return servers;
}

void visit_in_parallel(std::size_t max_head, std::int64_t radius, std::int64_t expected,
                       const HeadVisitor& visit, const Progress& progress,
                       std::string_view activity) {
  std::vector<std::pair<State, std::int64_t>> heads;
  State head(max_head == 0 ? 0 : servers_within(max_head, radius, std::min(expected / 16, 8192L)));
  std::int64_t left = radius;
  do {
    heads.emplace_back(head, left);
  } while (next_state(head, left));

  std::atomic<std::int64_t> visited = 0;
  // Isolation keeps a waiting thread from starting a caller's unrelated task on this stack.
  tbb::this_task_arena::isolate([&] {
    tbb::parallel_for(std::size_t{0}, heads.size(), [&](std::size_t k) {
      const std::int64_t done = visited += visit(heads[k].first, heads[k].second);
      if (progress) progress(activity, static_cast<double>(done) / static_cast<double>(expected));
    });
  });
  if (visited != expected) {
    throw std::logic_error(fmt::format("visited {} states of {}", visited.load(), expected));
  }
}

}  // namespace driftcert::grid
