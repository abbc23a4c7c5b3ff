#include <tbb/global_control.h>
#include <CLI/CLI.hpp>

#include <cerrno>
#include <csignal>
#include <cstdio>
#include <cstring>
#include <new>

#include "cli/commands.hpp"
#include "driftcert/error.hpp"

namespace driftcert::cli {
namespace {

void declare(CLI::App& program, const Command& command, Arguments& arguments) {
  CLI::App& parser = *program.add_subcommand(command.name, command.summary);
  parser.footer("Example:\n  " + command.example);
  if (command.operands == Operands::system) {
    parser.add_option_function<std::string>(
        "SYSTEM", [&arguments](const std::string& path) { arguments.operands = {path}; },
        "System file in YAML or JSON; - reads standard input");
  } else if (command.operands == Operands::certificate) {
    parser
        .add_option_function<std::string>(
            "CERT", [&arguments](const std::string& path) { arguments.operands = {path}; },
            "Certificate file")
        ->required();
  } else if (command.operands == Operands::certificates) {
    parser.add_option("CERT", arguments.operands, "Certificate files, or folders of them")
        ->required();
  }
  for (const Option& option : command.options) {
    const std::string names = (option.name == "output" ? "-o,--" : "--") + option.name;
    const auto store = [&arguments, name = option.name](const std::string& value) {
      arguments.options[name] = value;
    };
    if (option.value.empty()) {
      parser.add_flag_callback(
          names, [store] { store(""); }, option.help);
    } else {
      parser.add_option_function<std::string>(names, store, option.help)->type_name(option.value);
    }
  }
}

int dispatch(int argc, char** argv) {
  CLI::App program("Proves things about softmax load balancers.", "driftcert");
  program.set_version_flag("--version", "driftcert " DRIFTCERT_VERSION);
  program.footer(
      "Example:\n  driftcert certify --arrival-rate 2.4 --service-rates 1,2 -o my.cert.json");
  program.require_subcommand(0, 1);
  const std::vector<Command> commands = all_commands();
  Arguments arguments;
  for (const Command& command : commands) declare(program, command, arguments);
  try {
    program.parse(argc, argv);
  } catch (const CLI::ParseError& error) {
    return program.exit(error) == 0 ? exit_done : exit_unusable;
  }

  std::optional<tbb::global_control> thread_limit;
  if (const auto threads = arguments.integer("threads", 1, max_threads)) {
    thread_limit.emplace(tbb::global_control::max_allowed_parallelism, *threads);
  }
  for (const Command& command : commands) {
    if (program.got_subcommand(command.name)) return command.run(arguments);
  }
  std::fputs(program.help().c_str(), stderr);
  return exit_unusable;
}

}  // namespace
}  // namespace driftcert::cli

int main(int argc, char** argv) {
  // Past a file-size limit, let write() fail so that the partial file is removed.
  std::signal(SIGXFSZ, SIG_IGN);
  try {
    const int code = driftcert::cli::dispatch(argc, argv);
    if (std::fflush(stdout) == 0 && std::ferror(stdout) == 0) return code;
    std::fprintf(stderr, "driftcert: cannot write to standard output: %s\n", std::strerror(errno));
  } catch (const std::bad_alloc&) {
    std::fputs("driftcert: out of memory\n", stderr);
  } catch (const std::exception& error) {
    std::fprintf(stderr, "driftcert: %s\n", error.what());
  }
  return driftcert::cli::exit_unusable;
}
