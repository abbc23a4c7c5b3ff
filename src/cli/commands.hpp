#pragma once

#include <vector>

#include "cli/command.hpp"

namespace driftcert::cli {

/// Every subcommand, in the order of the help text, with the options that all share added.
std::vector<Command> all_commands();

}  // namespace driftcert::cli
