#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include "cli/commands.hpp"

namespace driftcert::cli {

void print_document(const Arguments& arguments, const std::string& text) {
  fmt::print("{}", arguments.has("json") ? nlohmann::json{{"text", text}}.dump() + "\n" : text);
}

}  // namespace driftcert::cli
