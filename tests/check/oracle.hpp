#pragma once

#include <nlohmann/json.hpp>
#include <string>

// A second opinion on small certificates, which shares nothing with the checker. It follows the
// definitions word for word in 120-digit floating point, finds K* by bisection, and solves a
// truncated chain for the mean. It ignores every hint.
namespace oracle {

/// The first false statement that the oracle finds in a certificate, or "".
std::string first_falsehood(const nlohmann::json& certificate);

/// For an entry of mean_queue on a few lightly loaded servers: the mean, and the largest |Q| + LU.
double stationary_mean(const nlohmann::json& system, const nlohmann::json& entry);
double largest_potential_drift(const nlohmann::json& system, const nlohmann::json& entry);

}  // namespace oracle
