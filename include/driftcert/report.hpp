#pragma once

#include <cstdint>
#include <filesystem>
#include <string>
#include <vector>

#include "driftcert/progress.hpp"

// Reports as single HTML files. They run the checker and gnuplot as separate programs.

namespace driftcert {

/// A certificate that the checker did not accept.
struct Rejection {
  std::string file;
  std::string reason;
  /// Malformed or past a limit, rather than false or unproved.
  bool unusable = false;
};

struct ReportResult {
  std::int64_t accepted = 0;
  std::vector<Rejection> rejected;
};

/// Has the program `checker` check certificate files and folders of them, then writes a page about
/// them. Of a rejected file it shows the name and the reason, and no claim.
ReportResult write_report(const std::vector<std::filesystem::path>& inputs,
                          const std::filesystem::path& page, const std::filesystem::path& checker,
                          const Progress& progress = {});

struct ReproduceOptions {
  /// Go on until the whole order of the policies on the benchmark is proved.
  bool ranking = false;
  /// Shorter simulations and training, smaller grids on the benchmark and wider brackets on means.
  bool quick = false;
  Progress progress;
};

/// One value of the paper beside ours.
struct Verdict {
  std::string table;
  std::string row;
  std::string quantity;
  std::string published;
  std::string ours;
  /// "proved", "numerical" or "simulated".
  std::string evidence;
  bool agrees = false;
};

struct Reproduction : ReportResult {
  std::vector<Verdict> verdicts;
  /// False if the benchmark's ranking was asked for and not wholly proved.
  bool reached = true;
};

/// Recomputes the paper into `folder`: index.html, tables, figures and certificates. If the
/// checker rejects a certificate there is no page and no verdict.
Reproduction reproduce(const std::filesystem::path& folder, const std::filesystem::path& checker,
                       const ReproduceOptions& options = {});

}  // namespace driftcert
