#include <catch2/catch.hpp>
#include <nlohmann/json.hpp>

#include "driftcert/files.hpp"
#include "support/support.hpp"

using namespace driftcert;
using testing::run;

TEST_CASE("flow prints the promised JSON, the same at any thread count") {
  const auto outcome = run("driftcert flow examples/heavy-5.yaml --json --threads 1");
  REQUIRE(outcome.exit_code == 0);
  const auto json = nlohmann::json::parse(outcome.out);
  CHECK(json["trajectories"] == 29);
  for (const char* key : {"diameter", "residual", "discrepancy"}) CHECK(json.at(key) < 1e-12);
  CHECK(json["monotone"] == true);
  CHECK(json["terminal"].size() == 5);
  CHECK(json["active"] == nlohmann::json{2, 3, 4, 5});
  CHECK(run("driftcert flow examples/heavy-5.yaml --json --threads 2").out == outcome.out);
}

TEST_CASE("flow takes starts and writes both kinds of path") {
  const testing::ScratchFolder folder;
  write_file(folder.file("starts.csv"), "7,8\r\n\r\n1/2,0\r\n");
  const auto outcome = run("driftcert flow examples/asymmetric-2.yaml --start '1,2;3,0' --starts " +
                           folder.file("starts.csv") + " -o " + folder.file("paths.csv") +
                           " --scaled-paths " + folder.file("scaled.csv"));
  REQUIRE(outcome.exit_code == 0);
  CHECK_THAT(outcome.out, Catch::Contains("Scaling gap from q = (1, 2)"));
  const std::string paths = testing::contents(folder.file("paths.csv"));
  CHECK_THAT(paths, Catch::StartsWith("trajectory,time,H,q1,q2\n1,0,"));
  CHECK_THAT(paths, Catch::Contains(",7,8\n3,") && Catch::Contains(",0.5,0\n4,"));
  CHECK_THAT(testing::contents(folder.file("scaled.csv")),
             Catch::StartsWith("path,scale,time,q1,q2\node,,0,1,2\n") &&
                 Catch::Contains("\nchain,10000,0,1,2\n"));
}

TEST_CASE("flow exits with 3 when it does not converge") {
  const auto outcome =
      run("driftcert flow --arrival-rate 3 --service-rates 1,3 --alpha 2000 --beta 1 --c 1 --start "
          "5,5");
  CHECK(outcome.exit_code == 3);
  CHECK_THAT(outcome.out, Catch::Contains("NOT CONVERGED"));
}

TEST_CASE("flow names what is wrong with a start") {
  const auto [start, cause] = GENERATE(table<std::string, std::string>(
      {{"'1,2;3,x'", "start 2"}, {"1", "2 servers"}, {"';'", "no start"}}));
  const auto outcome = run("driftcert flow examples/asymmetric-2.yaml --start " + start);
  CHECK(outcome.exit_code == 2);
  CHECK_THAT(outcome.err, Catch::Contains(cause));
}
