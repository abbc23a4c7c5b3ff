#pragma once

#include <cstdint>

#include "driftcert/system.hpp"
#include "simulate/chain/random.hpp"

namespace driftcert::chain {

/// One copy of the chain.
struct Replication {
  State queues;
  Streams streams;
  std::uint64_t arrivals = 0;
};

}  // namespace driftcert::chain
