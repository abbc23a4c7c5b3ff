#pragma once

#include <filesystem>

namespace driftcert::cli {

/// The driftcert-check beside this executable, or else on PATH. Throws FileError if there is none.
std::filesystem::path checker_path();

}  // namespace driftcert::cli
