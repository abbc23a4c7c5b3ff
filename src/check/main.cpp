#include <algorithm>
#include <charconv>
#include <iostream>
#include <thread>

#include "outcome.hpp"
#include "output.hpp"

namespace checker {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view version_text = "driftcert-check 1.0.0\n";
constexpr std::string_view help_text =
    R"(Prove every claim of a driftcert certificate again, from its system alone.

Usage: driftcert-check [OPTIONS] CERT...

CERT is a certificate, a folder (every *.cert.json in or below it), or - for standard input.

Options:
  --json         Print one JSON document.
  --verbose      Say what each certificate proves, even if there are several.
  --threads N    Use N threads (default: one per core).
  --version      Print the version.
  -h, --help     Print this help.

Exit status, the highest that applies:
  0  every claim of every file was proved again
  1  a claim is false, or the certificate does not prove it
  2  unusable input or usage

Example:
  driftcert certify --arrival-rate 2.4 --service-rates 1,2 -o two.cert.json
  driftcert-check two.cert.json
)";

struct Options {
  std::vector<std::string> paths;
  /// The help or the version, if asked for.
  std::string_view reply;
  bool json = false;
  bool verbose = false;
  int threads = std::max(1, static_cast<int>(std::thread::hardware_concurrency()));
};

/// A file to check, or a path with the reason why it yields none.
struct Input {
  std::string path;
  std::string error;
};

int thread_count(std::string_view text) {
  int threads = 0;
  const char* end = std::from_chars(text.data(), text.data() + text.size(), threads).ptr;
  expect(end == text.data() + text.size() && threads >= 1 && threads <= 4096, "--threads",
         "expected a whole number from 1 to 4096");
  return threads;
}

Options parse_options(const std::vector<std::string>& words) {
  Options options;
  bool only_paths = false;
  for (std::size_t i = 0; i < words.size(); ++i) {
    const std::string& word = words[i];
    if (only_paths || word == "-" || !word.starts_with('-')) {
      options.paths.push_back(word);
    } else if (word == "--") {
      only_paths = true;
    } else if (word == "--help" || word == "-h") {
      options.reply = help_text;
    } else if (word == "--version") {
      options.reply = version_text;
    } else if (word == "--json") {
      options.json = true;
    } else if (word == "--verbose") {
      options.verbose = true;
    } else if (word == "--threads") {
      options.threads = thread_count(++i < words.size() ? words[i] : "");
    } else if (word.starts_with("--threads=")) {
      options.threads = thread_count(word.substr(word.find('=') + 1));
    } else {
      throw Unusable("unknown option " + excerpt(word) + "; see --help");
    }
  }
  expect(!options.paths.empty() || !options.reply.empty(), "", "no certificate given; see --help");
  // Otherwise a file named -h among the certificates would give exit 0 with nothing checked.
  expect(options.paths.empty() || options.reply.empty(), "",
         "--help and --version take no certificate; nothing was checked");
  return options;
}

std::vector<Input> list_folder(const std::string& folder) {
  std::vector<Input> inputs;
  try {
    for (const fs::directory_entry& entry : fs::recursive_directory_iterator(folder)) {
      const std::string path = entry.path();
      if (!path.ends_with(".cert.json")) continue;
      std::error_code unreadable;
      inputs.push_back({path, entry.is_regular_file(unreadable) ? "" : "is not a regular file"});
    }
  } catch (const fs::filesystem_error& error) {
    return {{folder, "cannot be listed: " + error.code().message()}};
  }
  if (inputs.empty()) return {{folder, "the folder holds no *.cert.json file"}};
  std::ranges::sort(inputs, {}, &Input::path);
  return inputs;
}

Status check_all(const Options& options) {
  std::vector<Input> inputs;
  for (const std::string& path : options.paths) {
    std::error_code unreadable;
    if (path != "-" && fs::is_directory(path, unreadable)) {
      std::ranges::move(list_folder(path), std::back_inserter(inputs));
    } else {
      inputs.push_back({path, ""});
    }
  }
  expect(std::ranges::count(options.paths, "-") <= 1, "", "standard input can be read only once");

  const bool single = inputs.size() == 1;
  Output output(options.json                ? Output::Style::json
                : single || options.verbose ? Output::Style::full
                                            : Output::Style::brief);
  const Progress within_file = [&](const std::string& work, double share) {
    if (single) output.show_progress(work, share);
  };
  Workers workers(options.threads);
  std::atomic<std::size_t> finished = 0;
  workers.run(std::ssize(inputs), [&](std::int64_t index) {
    const Input& input = inputs[index];
    output.add(index, input.path,
               input.error.empty() ? check_file(input.path, workers, within_file)
                                   : Verdict{Status::unusable, input.error, "", {}});
    output.show_progress("certificates",
                         static_cast<double>(++finished) / static_cast<double>(inputs.size()));
  });
  return output.finish();
}

}  // namespace
}  // namespace checker

int main(int argc, char** argv) {
  using namespace checker;
  try {
    const Options options = parse_options({argv + 1, argv + argc});
    std::cout << options.reply;
    const Status status = options.reply.empty() ? check_all(options) : Status::verified;
    expect(!std::cout.flush().fail(), "", "cannot write to standard output");
    return static_cast<int>(status);
  } catch (const std::exception& error) {
    std::cerr << "driftcert-check: " << error.what() << '\n';
    return static_cast<int>(Status::unusable);
  }
}
