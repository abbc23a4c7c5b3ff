#pragma once

#include <string>

#include "driftcert/certificate.hpp"
#include "report/page.hpp"

namespace driftcert::report {

/// Every claim of a checked certificate, with its system and figures.
Section certificate_section(const Certificate& certificate, const std::string& file);

/// The brackets on the means, and which policies each is proved to beat.
Table means_table(const Certificate& certificate, const std::string& id,
                  const std::string& caption);

}  // namespace driftcert::report
