#pragma once

#include <cstdint>

#include "driftcert/system.hpp"

namespace driftcert::grid {

/// The number of states that each audit visits. A hopeless radius throws InputError with it.
std::int64_t drift_grid_size(const System& system, std::int64_t radius);
std::int64_t boundary_grid_size(const System& system, std::int64_t radius);

/// 30 and 15, or the largest radius at which proving and checking take a second or two.
std::int64_t default_drift_radius(const System& system);
std::int64_t default_boundary_radius(const System& system);

}  // namespace driftcert::grid
