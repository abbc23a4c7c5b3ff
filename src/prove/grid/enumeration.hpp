#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <string_view>
#include <vector>

#include "driftcert/progress.hpp"
#include "driftcert/system.hpp"

namespace driftcert::grid {

/// The number of states of `servers` queues that hold at most `radius` jobs.
mpz_class count_states(std::size_t servers, std::int64_t radius);

/// The number of those with an empty queue.
mpz_class count_boundary_states(std::size_t servers, std::int64_t radius);

/// Steps to the next state in lexicographic order, where `left` more jobs may still be added.
/// After the last one it returns false and has restored zeros and `left`.
bool next_state(std::span<std::int64_t> state, std::int64_t& left);

/// The most servers, from 1 to `at_most`, whose grid has at most `max_states` states and is cheap
/// to store.
std::size_t servers_within(std::size_t at_most, std::int64_t radius, long max_states);

/// Visits the states that begin with `head`, given `left` jobs to spare, and returns how many.
using HeadVisitor = std::function<std::int64_t(const State& head, std::int64_t left)>;

/// Splits a grid by the lengths of up to `max_head` first queues and visits the parts in
/// parallel. Throws unless the visits add up to `expected` states.
void visit_in_parallel(std::size_t max_head, std::int64_t radius, std::int64_t expected,
                       const HeadVisitor& visit, const Progress& progress,
                       std::string_view activity);

}  // namespace driftcert::grid
