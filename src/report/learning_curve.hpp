#pragma once

#include <string>

#include "driftcert/tune.hpp"
#include "report/plot.hpp"

namespace driftcert::report {

/// The simulated mean queue length at each gradient step, beside the levels of JSSQ and UAS.
Plot learning_curve(const TuneResult& result, const std::string& title = "Learning curve");

}  // namespace driftcert::report
