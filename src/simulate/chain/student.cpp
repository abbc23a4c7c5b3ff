#include "simulate/chain/student.hpp"

#include <boost/math/distributions/students_t.hpp>

#include <cmath>

namespace driftcert::chain {

double critical_errors(std::size_t samples, double miss) {
  const boost::math::students_t law(static_cast<double>(samples - 1));
  // The last bits depend on the machine's mathematical library; the output should not.
  return std::round(quantile(complement(law, miss / 2)) * 1e6) / 1e6;
}

}  // namespace driftcert::chain
