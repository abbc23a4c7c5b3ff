#include "report/paper/proofs.hpp"

#include <numeric>

#include "driftcert/bound.hpp"
#include "driftcert/certify.hpp"
#include "driftcert/files.hpp"
#include "report/checked.hpp"
#include "report/paper/systems.hpp"

namespace driftcert::paper {
namespace {

/// The benchmark's whole-lattice claim with (3, 4, ..., 12) as its near state, so that the checker
/// evaluates the drift there. That drift is residual + R - (exact epsilon - claimed epsilon) |Q|.
Certificate missed_state_certificate(const Certificate& benchmark) {
  State state(benchmark.system.size());
  std::iota(state.begin(), state.end(), 3);
  const std::int64_t jobs = std::reduce(state.begin(), state.end());
  const Bracket residual = evaluate_state(benchmark.system, state, 30).residual;
  const ConstantsClaim& constants = benchmark.constants.value();

  Certificate certificate;
  certificate.system = benchmark.system;
  certificate.constants = constants;
  DriftLatticeClaim& lattice = certificate.drift_lattice.emplace(benchmark.drift_lattice.value());
  const auto drift = [&](const std::string& at_state, const std::string& R,
                         const std::string& epsilon) {
    return to_text(parse_number(at_state) + parse_number(R) -
                   (parse_number(epsilon) - parse_number(lattice.epsilon)) * jobs);
  };
  lattice.near_state =
      NearState{state,
                {rounded_down(drift(residual.lo, constants.R.lo, constants.epsilon.hi), 20),
                 rounded_up(drift(residual.hi, constants.R.hi, constants.epsilon.lo), 20)}};
  return certificate;
}

MeanProof prove_means(const System& system, const ReproduceOptions& options) {
  MeanBudget budget;
  budget.progress = options.progress;
  if (system.name != "benchmark" || !options.ranking) budget.max_states = 20'000;
  return compare_means(system, compared_policies(system), budget);
}

}  // namespace

Proofs prove_and_check(const std::filesystem::path& folder, const std::filesystem::path& checker,
                       const ReproduceOptions& options, Reproduction& result) {
  SweepOptions sweep_options;
  sweep_options.progress = options.progress;
  const SweepPoints points = sweep_of_benchmark();
  sweep(points, folder / "sweep", sweep_options);

  std::vector<std::filesystem::path> files;
  const auto next_file = [&](const std::string& stem) {
    return files.emplace_back(folder / (stem + ".cert.json"));
  };
  for (const System& system : all_systems()) {
    CertifyOptions certify_options;
    certify_options.progress = options.progress;
    certify_options.obstruction = !system.name.starts_with("candidate");
    if (system.size() <= 3) {
      certify_options.grid_radius = 30;
      certify_options.boundary_radius = 15;
    }
    const Certificate certificate = certify(system, certify_options);
    write_file(next_file(system.name), to_json(certificate));
    if (system.name == "benchmark")
      write_file(next_file("missed-state"), to_json(missed_state_certificate(certificate)));
  }
  for (const std::string name : systems_with_means) {
    const MeanProof proof = prove_means(system_named(name), options);
    write_proof(proof, next_file(name + "-means"));
    if (name == "benchmark" && options.ranking) result.reached = proof.reached;
  }

  Proofs proofs;
  report::check_each(files, checker, options.progress, result,
                     [&](const std::filesystem::path& file, Certificate certificate) {
                       proofs.named.emplace(file.stem().stem(), std::move(certificate));
                     });
  proofs.sweep_points = points.count;
  report::check_each(report::certificates_below(folder / "sweep"), checker, options.progress,
                     result,
                     [&](const std::filesystem::path& file, const Certificate& certificate) {
                       proofs.sweep.add(certificate, file.filename());
                       if (certificate.drift_lattice && certificate.drift_grid)
                         ++proofs.sweep_passes;
                     });
  return proofs;
}

}  // namespace driftcert::paper
