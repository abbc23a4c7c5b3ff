#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "driftcert/certificate.hpp"
#include "driftcert/policy.hpp"
#include "driftcert/progress.hpp"
#include "driftcert/system.hpp"

// Proved brackets on the stationary mean of |Q|, and rankings. See docs/mean-queue.md.

namespace driftcert {

/// How much a proof may spend. Unless `stop` ends it, the result depends on the input alone.
struct MeanBudget {
  /// The most states in any one table. By default all tables together take minutes at most.
  std::optional<std::int64_t> max_states;
  /// Polled often, from several threads. Once it is true, the best result so far is returned.
  std::function<bool()> stop;
  Progress progress;
};

/// What kept a proof from its goal.
enum class MeanObstacle {
  none,
  states,     ///< a table that it needs has MeanBudget::max_states rows
  precision,  ///< only rounding is left to gain, or the means are equal
  stop,       ///< MeanBudget::stop
  memory,     ///< an allocation failed
};

struct MeanProof {
  Certificate certificate;
  /// The bytes of each table that the certificate names, by file name.
  std::map<std::string, std::string> tables;
  /// Whether the width or the full order was reached. The certificate is true either way.
  bool reached = false;
  MeanObstacle obstacle = MeanObstacle::none;
  /// The pairs of policies whose order was asked for and not proved.
  std::vector<std::pair<std::string, std::string>> undecided;
};

/// Brackets the mean under each policy, aiming at hi - lo <= width.
/// Throws InputError for a policy that is not covered, or past a limit.
MeanProof bound_mean(const System& system, const std::vector<Policy>& policies,
                     const Rational& width, const MeanBudget& budget = {});

/// Orders two or more policies by their mean, refining only the bounds that the order needs.
/// The `mean_queue` entries come in the order given, and `ranking` holds every proved pair.
MeanProof compare_means(const System& system, const std::vector<Policy>& policies,
                        const MeanBudget& budget = {});

/// Writes the tables into the folder of `path`, then the certificate. Tables are named after their
/// content, so no other certificate's table changes. A failed write throws FileError.
void write_proof(const MeanProof& proof, const std::filesystem::path& path);

/// The certificate with its tables inside it; empty if they are too large for that.
std::optional<Certificate> self_contained(const MeanProof& proof);

/// The bracket on the mean sojourn time that Little's law gives, rounded outward.
Bracket mean_sojourn(const MeanQueueClaim& claim, const System& system);

/// The proved difference of the two means of a ranking: the higher's lo minus the lower's hi.
Rational proved_margin(const RankingClaim& ranking, const Certificate& certificate);

}  // namespace driftcert
