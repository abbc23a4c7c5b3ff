#pragma once

#include <cstddef>

namespace driftcert::chain {

/// The number of standard errors by which the mean of `samples` normal values misses its
/// expectation, to either side, with probability `miss`.
double critical_errors(std::size_t samples, double miss);

}  // namespace driftcert::chain
