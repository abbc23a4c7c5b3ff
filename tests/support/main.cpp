#define CATCH_CONFIG_RUNNER
#include <catch2/catch.hpp>

#include <cstdlib>
#include <filesystem>

namespace {

/// Tags each test with the name of its folder, so that "[prove]" selects tests/prove.
void tag_by_folder(const Catch::Config& config) {
  for (const Catch::TestCase& test : Catch::getAllTestCasesSorted(config)) {
    auto tags = test.tags;
    tags.push_back(std::filesystem::path(test.lineInfo.file).parent_path().filename());
    Catch::setTags(const_cast<Catch::TestCase&>(test), tags);
  }
}

}  // namespace

int main(int argc, char** argv) try {
  // Properties are seeded, so a failure replays; set RC_PARAMS to explore further.
  setenv("RC_PARAMS", "seed=20261221 max_success=50", /*overwrite=*/0);
  Catch::Session session;
  if (const int status = session.applyCommandLine(argc, argv); status != 0) return status;
  tag_by_folder(session.config());
  return session.run();
} catch (const std::exception& error) {
  Catch::cerr() << error.what() << '\n';
  return 1;
}
