#include "driftcert/bound.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <new>

#include "driftcert/error.hpp"
#include "model/decimal.hpp"
#include "prove/mean_queue/half_bound.hpp"
#include "prove/mean_queue/limits.hpp"
#include "prove/mean_queue/proof_files.hpp"

namespace driftcert {
namespace mean {
namespace {

/// Policies that route alike are refined only this far, for brackets that are worth reading.
constexpr std::size_t effort_for_equals = 4096;

/// The policies share one allowance. Past ten servers a state costs about the square of their
/// number, for its moves and the walks from them.
std::int64_t default_max_states(std::size_t servers, std::size_t policies) {
  const std::size_t cost = std::max<std::size_t>(servers * servers, 100) * policies;
  return static_cast<std::int64_t>(400'000'000 / cost);
}

/// Whether the two are plainly the same policy on this system, so that no table can part them.
bool route_alike(const Policy& first, const Policy& second, const System& system) {
  if (system.size() == 1) return true;
  if (first.rule == Rule::weighted_softmax || second.rule == Rule::weighted_softmax) {
    return first.rule == second.rule && first.parameters == second.parameters;
  }
  return std::ranges::min(system.service_rates) == std::ranges::max(system.service_rates);
}

/// The bracket of one policy.
struct Contender {
  Policy policy;
  HalfBound lower;
  HalfBound upper;

  [[nodiscard]] const Rational& lo() const { return lower.proved().bound; }
  [[nodiscard]] const Rational& hi() const { return upper.proved().bound; }
  /// A guess at the mean, nearer to the end with the smaller error.
  [[nodiscard]] double guess() const {
    const double share = lower.error() / (lower.error() + upper.error());
    return lo().get_d() + Rational(hi() - lo()).get_d() * (share >= 0 ? share : 0.5);
  }
};

/// One end of one bracket.
struct End {
  Contender* contender;
  Side side;

  [[nodiscard]] HalfBound& bound() const {
    return side == Side::lower ? contender->lower : contender->upper;
  }
  [[nodiscard]] bool worth_a_look() const {
    return !bound().finished() && bound().effort() < effort_for_equals;
  }
  /// What a refinement should gain for each state that it costs.
  [[nodiscard]] double promise() const {
    return bound().error() / static_cast<double>(bound().effort());
  }
};

/// The name of a file's policy could be a path such as "uas", which would claim too much.
void require_honest_name(const Policy& policy, const System& system) {
  const std::string& name = policy.name;
  const bool reserved = name == "reflected-uas" || name == "uas" || name == "softmax" ||
                        name == "jssq" || name == "jsq" || name == "proportional" ||
                        name == "uniform" || name == "power-of-d" ||
                        (name.starts_with("power-of-") && name.size() > 9 &&
                         name.find_first_not_of("0123456789", 9) == std::string::npos);
  const Policy meant = reserved ? find_policy(name, system)
                                : Policy{name, Rule::weighted_softmax, policy.parameters};
  if (name.empty() || policy.rule != meant.rule ||
      (policy.rule == Rule::weighted_softmax && policy.parameters != meant.parameters)) {
    throw InputError(fmt::format("the name \"{}\" does not fit the policy's rule", name));
  }
}

std::vector<Contender> enter(const System& system, const std::vector<Policy>& policies,
                             const MeanBudget& budget) {
  validate(system);
  if (policies.empty() || policies.size() > max_policies) {
    throw InputError(fmt::format("{} policies are outside the limits of 1 to {}", policies.size(),
                                 max_policies));
  }
  const std::int64_t max_states =
      budget.max_states.value_or(default_max_states(system.size(), policies.size()));
  if (max_states < 1 || max_states > max_rows) {
    throw InputError(
        fmt::format("a table of {} states is outside the limits of 1 to {}", max_states, max_rows));
  }
  std::vector<Contender> contenders;
  for (const Policy& policy : policies) {
    if (std::ranges::count(policies, policy.name, &Policy::name) > 1) {
      throw InputError(fmt::format("policy {} is named twice", policy.name));
    }
    const auto half = [&](Side side) {
      return HalfBound(system, policy, side, static_cast<std::size_t>(max_states));
    };
    contenders.push_back({policy, half(Side::lower), half(Side::upper)});
    require_honest_name(policy, system);
  }
  return contenders;
}

void show(const std::vector<Contender>& contenders, const Progress& progress) {
  if (!progress) return;
  std::string line;
  for (const Contender& contender : contenders) {
    const int digits = contenders.size() == 1 ? 9 : 5;
    line += fmt::format("{}{} [{}, {}]", line.empty() ? "" : "  ", contender.policy.name,
                        rounded(contender.lo(), digits, Toward::below).text(),
                        rounded(contender.hi(), digits, Toward::above).text());
  }
  progress(line, -1);
}

/// Refines the most promising of the ends that `wanted` lists, until it lists none that can be.
/// Returns what would be to blame if the goal is not reached by then.
template <typename Wanted>
MeanObstacle refine_while(std::vector<Contender>& contenders, const MeanBudget& budget,
                          Wanted wanted) try {
  for (;;) {
    show(contenders, budget.progress);
    std::vector<End> ends = wanted();
    const bool out_of_states =
        std::ranges::any_of(ends, [](const End& end) { return end.bound().out_of_states(); });
    std::erase_if(ends, [](const End& end) { return end.bound().finished(); });
    if (ends.empty()) return out_of_states ? MeanObstacle::states : MeanObstacle::precision;
    poll(budget.stop);
    // Errors are only estimates, so no end may fall far behind the others.
    const auto effort = [](const End& end) { return end.bound().effort(); };
    End chosen = std::ranges::min(ends, {}, effort);
    if (16 * effort(chosen) > effort(std::ranges::max(ends, {}, effort))) {
      chosen = std::ranges::max(ends, {}, &End::promise);
    }
    chosen.bound().refine(chosen.contender->lo().get_d(), budget.stop);
  }
} catch (const Interrupted&) {
  return MeanObstacle::stop;
} catch (const std::bad_alloc&) {
  return MeanObstacle::memory;
}

MeanProof collect(const System& system, std::vector<Contender>& contenders) {
  MeanProof proof;
  proof.certificate.system = system;
  // The correction belongs to no policy here, and would make the system a family.
  proof.certificate.system.policy.correction.reset();
  for (Contender& contender : contenders) {
    const auto attach = [&](ProvedBound& proved, std::string_view side) {
      if (proved.table) {
        proved.table->file = table_name(contender.policy.name, side, proved.table_bytes);
        proof.tables[proved.table->file] = std::move(proved.table_bytes);
      }
      return proved.table;
    };
    proof.certificate.mean_queue.push_back({contender.policy,
                                            {to_text(contender.lo()), to_text(contender.hi())},
                                            contender.upper.proved().potential,
                                            attach(contender.lower.proved(), "lower"),
                                            attach(contender.upper.proved(), "upper")});
  }
  return proof;
}

/// Calls visit(lower, higher) for each pair, in the order that is proved or else guessed.
template <typename Visit>
void for_each_pair(std::vector<Contender>& contenders, Visit visit) {
  for (auto first = contenders.begin(); first != contenders.end(); ++first) {
    for (auto second = first + 1; second != contenders.end(); ++second) {
      const bool in_order = first->hi() < second->lo() ||
                            (second->hi() >= first->lo() && first->guess() <= second->guess());
      in_order ? visit(*first, *second) : visit(*second, *first);
    }
  }
}

}  // namespace
}  // namespace mean

MeanProof bound_mean(const System& system, const std::vector<Policy>& policies,
                     const Rational& width, const MeanBudget& budget) {
  using namespace mean;
  if (width <= 0) throw InputError("the width must be positive");
  std::vector<Contender> contenders = enter(system, policies, budget);
  const auto too_wide = [&] {
    std::vector<End> ends;
    for (Contender& contender : contenders) {
      if (contender.hi() - contender.lo() <= width) continue;
      ends.insert(ends.end(), {{&contender, Side::lower}, {&contender, Side::upper}});
    }
    return ends;
  };
  const MeanObstacle obstacle = refine_while(contenders, budget, too_wide);
  MeanProof proof = collect(system, contenders);
  proof.reached = too_wide().empty();
  if (!proof.reached) proof.obstacle = obstacle;
  return proof;
}

MeanProof compare_means(const System& system, const std::vector<Policy>& policies,
                        const MeanBudget& budget) {
  using namespace mean;
  if (policies.size() < 2) throw InputError("a comparison needs at least two policies");
  std::vector<Contender> contenders = enter(system, policies, budget);
  const MeanObstacle obstacle = refine_while(contenders, budget, [&] {
    std::vector<End> ends;
    for_each_pair(contenders, [&](Contender& lower, Contender& higher) {
      if (lower.hi() < higher.lo()) return;
      const bool alike = route_alike(lower.policy, higher.policy, system);
      for (const End end : {End{&higher, Side::lower}, End{&lower, Side::upper}}) {
        if (!alike || end.worth_a_look()) ends.push_back(end);
      }
      // The order is still a guess, which the other two ends inform while that is cheap.
      const std::size_t spent = std::max(lower.upper.effort(), higher.lower.effort());
      for (const End end : {End{&lower, Side::lower}, End{&higher, Side::upper}}) {
        if (alike ? end.worth_a_look() : end.bound().effort() <= spent / 16) ends.push_back(end);
      }
    });
    return ends;
  });
  MeanProof proof = collect(system, contenders);
  for_each_pair(contenders, [&](const Contender& lower, const Contender& higher) {
    if (lower.hi() < higher.lo()) {
      proof.certificate.ranking.push_back({lower.policy.name, higher.policy.name});
    } else {
      proof.undecided.emplace_back(lower.policy.name, higher.policy.name);
    }
  });
  proof.reached = proof.undecided.empty();
  if (!proof.reached) proof.obstacle = obstacle;
  return proof;
}

Bracket mean_sojourn(const MeanQueueClaim& claim, const System& system) {
  const auto per_arrival = [&](const std::string& jobs, Toward direction) {
    return rounded(Rational(parse_number(jobs) / system.arrival_rate), 13, direction).text();
  };
  return {per_arrival(claim.bounds.lo, Toward::below), per_arrival(claim.bounds.hi, Toward::above)};
}

Rational proved_margin(const RankingClaim& ranking, const Certificate& certificate) {
  const auto bounds = [&](const std::string& name) {
    for (const MeanQueueClaim& claim : certificate.mean_queue) {
      if (claim.policy.name == name) return claim.bounds;
    }
    throw InputError(fmt::format("the ranking names {}, which has no bounds", name));
  };
  return parse_number(bounds(ranking.higher).lo) - parse_number(bounds(ranking.lower).hi);
}

}  // namespace driftcert
