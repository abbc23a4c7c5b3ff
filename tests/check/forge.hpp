#pragma once

#include <cstdint>
#include <nlohmann/json.hpp>
#include <string>
#include <vector>

#include "check/certificate.hpp"

// Tools for changing a valid certificate and seeing what the checker makes of it.
namespace forge {

using nlohmann::json;

/// fixtures/NAME.cert.json. With a claim's key, that claim alone is kept.
json fixture(const std::string& name, const std::string& claim = "");

checker::Verdict judge_bytes(const std::string& bytes);

/// The error, or "claim: reason" for each claim that failed.
std::string complaints(const checker::Verdict& verdict);

/// New values by JSON pointer, counted from the place given to `edited`. A null removes the key.
using Edits = std::vector<std::pair<std::string, json>>;
json edited(json certificate, const std::string& place, const Edits& edits);

/// Assertions that the checker gives exit 0, 1 or 2, and for this reason.
void accepted(const json& certificate);
void rejected(const json& certificate, const std::string& reason);
void refused(const json& certificate, const std::string& reason);
void refused_bytes(const std::string& bytes, const std::string& reason);

std::string to_base64(const std::string& bytes);
std::string from_base64(const std::string& text);

struct Row {
  std::vector<std::uint32_t> state;
  double value;
};
/// The rows of a TABLE whose queues take one byte.
std::vector<Row> rows_of(const json& table);
/// The TABLE with these rows in place of its own.
json with_rows(json table, const std::vector<Row>& rows, std::uint32_t width = 1);

}  // namespace forge
