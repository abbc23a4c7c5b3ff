#pragma once

#include <cstdint>
#include <filesystem>
#include <string>

#include "driftcert/sweep.hpp"

namespace driftcert::sweeping {

inline constexpr std::string_view summary_name = "summary.csv";
inline constexpr std::string_view label_name = "sweep.id";

/// A few lines that differ between any two sweeps that would write different files.
std::string label_of(const SweepPoints& points, const SweepOptions& options);

/// The number of the point, from 1, then what is safe of its name on any file system.
std::string certificate_name(std::int64_t index, std::int64_t count, const std::string& name);

/// Keeps a folder for one sweep while it lives. It makes and labels the folder, and removes what a
/// killed run left unfinished. Throws InputError if another sweep uses the folder or has filled it.
class FolderClaim {
 public:
  FolderClaim(const std::filesystem::path& folder, const std::string& label);
  ~FolderClaim();
  FolderClaim(const FolderClaim&) = delete;
  FolderClaim& operator=(const FolderClaim&) = delete;

 private:
  explicit FolderClaim(const std::filesystem::path& folder);

  int descriptor_;
};

bool has_label(const std::filesystem::path& folder, const std::string& label);

}  // namespace driftcert::sweeping
