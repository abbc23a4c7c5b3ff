#pragma once

#include <fmt/core.h>

#include <string>

#include "driftcert/certify.hpp"
#include "driftcert/coq.hpp"
#include "driftcert/files.hpp"
#include "support/support.hpp"

namespace driftcert::testing {

inline std::string built_theory() { return build_folder() / "proofs"; }

/// Runs a Coq program in the folder, with the built theory in reach and a time limit.
inline Outcome run_coq(const ScratchFolder& folder, const std::string& program,
                       const std::string& arguments) {
  return run(fmt::format("cd '{}' && timeout 900 {} -R '{}' Driftcert {}", folder.path().string(),
                         program, built_theory(), arguments));
}

inline Outcome compile(const std::string& source) {
  const ScratchFolder folder;
  write_file(folder.file("Exported.v"), source);
  return run_coq(folder, "coqc -q", "Exported.v");
}

inline Certificate stored(const std::string& name) {
  return read_certificate("certificates/" + name + ".cert.json");
}

inline std::size_t occurrences(const std::string& text, const std::string& part) {
  std::size_t count = 0;
  for (auto at = text.find(part); at != std::string::npos; at = text.find(part, at + 1)) ++count;
  return count;
}

/// The names of the claims that the file leaves out, with "|" after each.
inline std::string omitted(const CoqFile& file) {
  std::string names;
  for (const Omission& omission : file.not_covered) names += omission.claim + "|";
  return names;
}

}  // namespace driftcert::testing
