#include "cli/checker_path.hpp"

#include <unistd.h>

#include <cstdlib>
#include <sstream>
#include <string>

#include "driftcert/error.hpp"

namespace driftcert::cli {

std::filesystem::path checker_path() {
  std::error_code unknown;
  std::string folder = std::filesystem::read_symlink("/proc/self/exe", unknown).parent_path();
  const char* search_path = std::getenv("PATH");
  std::istringstream other_folders(search_path == nullptr ? "" : search_path);
  do {
    auto candidate = std::filesystem::path(folder) / "driftcert-check";
    if (!folder.empty() && access(candidate.c_str(), X_OK) == 0) return candidate;
  } while (std::getline(other_folders, folder, ':'));
  throw FileError("cannot find driftcert-check beside driftcert or on PATH");
}

}  // namespace driftcert::cli
