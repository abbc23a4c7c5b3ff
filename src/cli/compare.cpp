#include <fmt/core.h>

#include "cli/mean_run.hpp"

namespace driftcert::cli {
namespace {

int run_compare(const Arguments& arguments) {
  MeanRun run(arguments, arguments.required_text("policy"));
  const MeanProof proof = compare_means(run.system, run.policies, run.budget);
  std::string shortfall;
  for (const auto& [first, second] : proof.undecided) {
    shortfall += fmt::format("Undecided: {} and {}. Their brackets overlap.\n", first, second);
  }
  if (proof.obstacle == MeanObstacle::precision) {
    shortfall += "The means are equal, or closer than rounding can tell.\n";
  }
  return run.finish(proof, shortfall);
}

}  // namespace

Command compare_command() {
  return {"compare",
          "Prove which policy keeps fewer jobs in the long run",
          "driftcert compare --arrival-rate 2.4 --service-rates 1,2 --policy reflected-uas,jssq",
          Operands::system,
          MeanRun::options({{"policy", "A,B,...",
                             "Two or more of reflected-uas, uas, softmax, jssq, jsq and system "
                             "files, in any order"}}),
          run_compare};
}

}  // namespace driftcert::cli
