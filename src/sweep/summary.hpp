#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "driftcert/certificate.hpp"
#include "driftcert/sweep.hpp"

namespace driftcert::sweeping {

/// What became of one point.
struct Outcome {
  std::int64_t index = 0;
  SweepPoint point{};
  std::string file{};
  std::optional<Certificate> certificate{};
  /// Whether the certificate was proved just now, not found in the folder.
  bool fresh = false;
  /// For a point without a certificate.
  bool overloaded = false;
  std::string reason{};
};

/// The lines of summary.csv.
std::string summary_header();
std::string summary_row(const Outcome& outcome);

}  // namespace driftcert::sweeping
