#include "driftcert/certify.hpp"

#include "prove/enclosed_system.hpp"
#include "prove/grid/grid_limits.hpp"

namespace driftcert {
namespace {

void add_state_claims(const CertifyOptions& options, Certificate& certificate) {
  const System& system = certificate.system;
  const auto drift_radius = options.grid_radius.value_or(grid::default_drift_radius(system));
  const auto boundary_radius =
      options.boundary_radius.value_or(grid::default_boundary_radius(system));
  // A hopeless boundary radius is refused before the drift grid is started.
  if (options.obstruction) grid::boundary_grid_size(system, boundary_radius);

  certificate.drift_grid = prove_drift_grid(system, drift_radius, options.digits, options.progress);
  if (!options.obstruction) return;
  certificate.obstruction =
      prove_obstruction(system, boundary_radius, options.digits, options.progress);
  certificate.interior_witness = find_interior_witness(system, options.digits);
}

}  // namespace

Certificate certify(const System& system, const CertifyOptions& options) {
  const Rational tolerance = options.tolerance.value_or(0);
  require_valid_family(system, tolerance);
  Certificate certificate;
  certificate.system = system;
  if (tolerance != 0) certificate.tolerance = tolerance;

  if (!system.policy.correction) {
    if (tolerance == 0) add_state_claims(options, certificate);
    certificate.equilibrium = prove_equilibrium(system, options.digits, tolerance);
  }
  certificate.constants = prove_constants(system, options.digits, tolerance);
  certificate.drift_lattice = prove_drift_lattice(system, options.digits, tolerance);
  return certificate;
}

}  // namespace driftcert
