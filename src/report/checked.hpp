#pragma once

#include <filesystem>
#include <functional>
#include <vector>

#include "driftcert/certificate.hpp"
#include "driftcert/report.hpp"

namespace driftcert::report {

/// The *.cert.json files in or below a folder, in order of name.
std::vector<std::filesystem::path> certificates_below(const std::filesystem::path& folder);

/// Runs the checker on the files, counts its verdicts into `result`, and hands on in order those
/// that it accepted. This is the only way in which a certificate reaches a page.
void check_each(const std::vector<std::filesystem::path>& files,
                const std::filesystem::path& checker, const Progress& progress,
                ReportResult& result,
                const std::function<void(const std::filesystem::path&, Certificate)>& accept);

}  // namespace driftcert::report
