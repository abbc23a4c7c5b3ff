#define CATCH_CONFIG_RUNNER
#include <catch2/catch.hpp>

#include <cstdlib>

int main(int argc, char** argv) {
  // Properties are seeded, so a failure replays; set RC_PARAMS to explore further.
  setenv("RC_PARAMS", "seed=20261221 max_success=50", /*overwrite=*/0);
  return Catch::Session().run(argc, argv);
}
