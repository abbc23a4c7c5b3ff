#pragma once

#include <string>

namespace driftcert {

/// Throws InputError unless the text is a NUMBER of the certificate format, within its limits.
void require_claim_number(const std::string& text);

}  // namespace driftcert
