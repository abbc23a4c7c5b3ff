#include "cli/mean_run.hpp"

#include <fmt/core.h>

#include <atomic>
#include <chrono>
#include <csignal>
#include <limits>

#include "driftcert/error.hpp"
#include "driftcert/summary.hpp"

namespace driftcert::cli {
namespace {

std::atomic<bool> search_interrupted{false};

void end_search_on_signals() {
  for (const int signal : {SIGINT, SIGTERM}) {
    // It stays in place: `timeout` and some shells send the signal twice.
    std::signal(signal, [](int) { search_interrupted = true; });
  }
}

}  // namespace

std::vector<Option> MeanRun::options(std::vector<Option> own) {
  own.insert(
      own.end(),
      {{"max-states", "N", "States in any one table (default 4000000, less past ten servers)"},
       {"time-limit", "SECONDS", "Stop after this long; the result then depends on the machine"},
       {"output", "CERT", "Write the certificate to this file, and its tables beside it"}});
  return own;
}

MeanRun::MeanRun(const Arguments& arguments, const std::string& default_policies)
    : system(load_system(arguments)),
      json_(arguments.has("json")),
      output_(output_file(arguments)) {
  for (const std::string& name : arguments.list("policy", default_policies)) {
    policies.push_back(find_policy(name, system));
  }
  // The library refuses a table that is too large, with its limit.
  budget.max_states = arguments.integer("max-states", 1, std::numeric_limits<std::int64_t>::max());
  const auto limit = arguments.number("time-limit");
  if (limit && *limit <= 0) throw InputError("--time-limit: must be positive");
  const double seconds = limit ? limit->get_d() : std::numeric_limits<double>::infinity();
  budget.stop = [seconds, start = std::chrono::steady_clock::now()] {
    const std::chrono::duration<double> elapsed = std::chrono::steady_clock::now() - start;
    return search_interrupted || elapsed.count() > seconds;
  };
  budget.progress = progress_.callback();
  end_search_on_signals();
}

int MeanRun::finish(const MeanProof& proof, const std::string& shortfall) {
  progress_.erase();
  std::string note;
  if (!proof.reached) {
    const char* cause = "A larger --max-states may help, unless rounding is all that is left.";
    if (budget.stop()) cause = search_interrupted ? "Interrupted." : "The time limit was reached.";
    note = fmt::format("{}{} What is proved so far stands.\n", shortfall, cause);
  }
  if (output_) write_proof(proof, *output_);

  if (json_) {
    const auto whole = output_ ? std::nullopt : self_contained(proof);
    if (!output_ && !whole) {
      note += "The tables are too large to print. To check this certificate, make it with -o.\n";
    }
    fmt::print("{}", to_json(whole ? *whole : proof.certificate));
    fmt::print(stderr, "{}", note);
  } else {
    fmt::print("{}\n{}", summarize_means(proof.certificate), note);
    if (output_) {
      fmt::print("Wrote {0} and its tables. To prove it again: driftcert-check {0}\n", *output_);
    } else {
      fmt::print("Add -o FILE to keep the certificate and its tables.\n");
    }
  }
  return proof.reached ? exit_done : exit_not_reached;
}

}  // namespace driftcert::cli
