#pragma once

#include <cstdint>
#include <optional>

#include "driftcert/certificate.hpp"
#include "driftcert/progress.hpp"
#include "driftcert/system.hpp"

namespace driftcert {

struct CertifyOptions {
  /// Significant digits of every bracket.
  int digits = 30;
  /// By default 30 and 15, lowered for many servers so that a run takes seconds.
  std::optional<std::int64_t> grid_radius;
  std::optional<std::int64_t> boundary_radius;
  /// Whether to audit the boundary and to look for an interior witness.
  bool obstruction = true;
  /// Cover every system whose rates lie within this share of the given ones.
  std::optional<Rational> tolerance;
  Progress progress;
};

/// Proves every claim that applies to the system. With a tolerance or a neural correction the
/// claims about single states do not apply. Safe to call from several threads.
Certificate certify(const System& system, const CertifyOptions& options = {});

/// The single claims, for a valid system without a correction.
EquilibriumClaim prove_equilibrium(const System& system, int digits = 30,
                                   const Rational& tolerance = 0);
DriftGridClaim prove_drift_grid(const System& system, std::int64_t radius, int digits = 30,
                                const Progress& progress = {});
ObstructionClaim prove_obstruction(const System& system, std::int64_t radius, int digits = 30,
                                   const Progress& progress = {});
/// Empty if the search finds none, which proves nothing.
std::optional<InteriorWitnessClaim> find_interior_witness(const System& system, int digits = 30);

/// These two also cover a correction.
ConstantsClaim prove_constants(const System& system, int digits = 30,
                               const Rational& tolerance = 0);
DriftLatticeClaim prove_drift_lattice(const System& system, int digits = 30,
                                      const Rational& tolerance = 0);

/// The quantities of the drift check and of the obstruction audit at one state.
struct StateValues {
  Bracket residual;       ///< LV + epsilon |Q| - R
  Bracket LH;             ///< the generator applied to H
  Bracket interior_term;  ///< minus the sum of D_i (d_i H)^2 over the busy servers
  Bracket boundary_term;  ///< B
  Bracket gap;            ///< LH minus the ODE's dH/dt
};
StateValues evaluate_state(const System& system, const State& state, int digits = 15);

}  // namespace driftcert
