#pragma once

#include <vector>

#include "driftcert/tune.hpp"

namespace driftcert::learn {

/// What each simulation of a run is for. Every purpose and step has a seed of its own.
enum class Purpose { basic_step, neural_step, network, choice, verdict };
std::uint64_t seed_for(std::uint64_t seed, Purpose purpose, int step = 0);

/// One stage of training. Every policy in it is valid and has short decimals.
struct Stage {
  /// The policy after each gradient step.
  std::vector<Parameters> steps;
  /// The average of the last steps, as it is and then sharper.
  std::vector<Parameters> finalists;
};

struct Training {
  Stage basic;
  Stage neural;  ///< empty unless asked for
};

/// Natural policy gradient on the four parameters, and then on a correction.
Training train(const System& system, const TuneOptions& options);

}  // namespace driftcert::learn
