#include <catch2/catch.hpp>

#include <algorithm>

#include "driftcert/certificate.hpp"
#include "driftcert/files.hpp"
#include "support/support.hpp"

using namespace driftcert;
using namespace driftcert::testing;
using Catch::Contains;

TEST_CASE("the summary fits a screen and says what was proved") {
  const Outcome outcome = run("driftcert certify examples/symmetric-2.yaml");
  CHECK(outcome.exit_code == 0);
  CHECK(outcome.err.empty());
  CHECK(std::ranges::count(outcome.out, '\n') <= 24);
  CHECK_THAT(outcome.out, Contains("alpha 20, beta 0.85, gamma 0.5, c 0.5") &&
                              Contains("every state: LV + 0.1999999999 |Q| <= 1.800000001") &&
                              Contains("radius 30") && Contains("496 states; 0 violations") &&
                              Contains("positive at 1 of 31") && Contains("(0, 0), with B = 0.32"));
}

TEST_CASE("a file, standard input and flags give the same certificate") {
  const ScratchFolder folder;
  write_file(folder.file("s.yaml"),
             "arrival_rate: 2.4\nservice_rates: [1, 2]\npolicy: {gamma: -0.5}");
  const Outcome from_file =
      run("driftcert certify --json " + folder.file("s.yaml") + " -o " + folder.file("c"));
  CHECK(from_file.out == contents(folder.file("c")));
  CHECK(run("driftcert certify - --json --threads 1 <" + folder.file("s.yaml")).out ==
        from_file.out);
  CHECK(run("driftcert certify --json --arrival-rate 12/5 --service-rates 1,2 --gamma -0.5").out ==
        from_file.out);
  CHECK(run("driftcert check " + folder.file("c")).exit_code == 0);
}

TEST_CASE("hard systems are certified and checked") {
  const std::string flags =
      GENERATE("0.29999999999999999999 --service-rates 0.1,0.2",
               "2 --service-rates 1,1.5 --alpha 2000 --c 3",
               "2.4 --service-rates 1,2 --alpha 1e9 --beta 1 --gamma 1 --c 1",
               "2.5 --service-rates 1,2 --alpha 1 --beta 1 --gamma 2 --c 0",
               "3 --service-rates 1,4 --alpha 2000 --beta 1 --gamma 1 --c 1",
               "3 --service-rates 1,3 --alpha 1 --beta 1 --gamma 0 --c 0", "5 --service-rates 8",
               "5 --service-rates 8 --tolerance 0.1", "0.2 --service-rates 0.1,0.2 --alpha 1e9",
               "2 --service-rates 1,1,1 --alpha 2000 --grid 8 --boundary-grid 5",
               "1 --service-rates 1,1 --gamma 0 --c 0 --beta 1 --alpha 5e16",
               "1e-200 --service-rates 1/3,1e100 --alpha 1e-100 --gamma -3",
               "1e250 --service-rates 1e250,3e250 --beta 3 --gamma 3",
               "2.4 --service-rates 1,2 --digits 1000 --grid 5 --boundary-grid 3",
               "2.4 --service-rates 1,2 --digits 1", "2.4 --service-rates 1,2 --tolerance 0.02");
  CAPTURE(flags);
  const Outcome outcome =
      run("driftcert certify --json --arrival-rate " + flags + " | driftcert-check -");
  CAPTURE(outcome.out, outcome.err);
  CHECK(outcome.exit_code == 0);
}

TEST_CASE("unusable input exits 2 with the cause and prints no result") {
  const auto [arguments, cause] = GENERATE(table<std::string, std::string>({
      {"certify --arrival-rate 0.3 --service-rates 0.1,0.2", "exactly 1"},
      {"certify --arrival-rate 11,2 --service-rates 20", "--arrival-rate: \"11,2\" has a comma"},
      {"certify --arrival-rate 1 --service-rates 2,0", "server 2: must be positive"},
      {"certify examples/light-3.yaml --beta 0", "beta: must be positive"},
      {"certify examples/light-3.yaml --digits 10001", "--digits"},
      {"certify examples/light-3.yaml --grid -1", "--grid"},
      {"certify examples/light-3.yaml --threads 0", "--threads"},
      {"certify examples/light-3.yaml --alpha 1 --alpha 2", "--alpha"},
      {"certify examples/benchmark.yaml --grid 100", "46897636623981 states"},
      {"certify examples/benchmark.yaml --tolerance 0.2", "0.111111"},
      {"certify examples/light-3.yaml -o examples/light-3.yaml/x", "cannot write"},
      {"certify absent.yaml", "cannot read absent.yaml"},
      {"certify certificates/light-3.cert.json", "this is a certificate"},
      {"certify - </dev/zero", "size limit"},
      {"certify", "give a system file"},
      {"certfy", "certfy"},
      {"", "certify"},
  }));
  const Outcome outcome = run("driftcert " + arguments);
  CAPTURE(arguments);
  CHECK(outcome.exit_code == 2);
  CHECK(outcome.out.empty());
  CHECK_THAT(outcome.err, Contains(cause));
}

TEST_CASE("a failed write never exits 0 or damages the old file") {
  const ScratchFolder folder;
  const std::string target = folder.file("old");
  const std::string command = "driftcert certify examples/light-3.yaml";
  write_file(target, "precious");
  CHECK(run("ulimit -f 1; " + command + " -o " + target).exit_code == 2);
  CHECK(run(command + " >/dev/full").exit_code == 2);
  CHECK(run(command + " --json >/dev/full").exit_code == 2);
  CHECK(run("timeout -s KILL 0.3 driftcert certify examples/benchmark.yaml --grid 45 -o " + target)
            .exit_code != 0);
  CHECK(contents(target) == "precious");
  CHECK(std::distance(std::filesystem::directory_iterator(folder.path()), {}) == 1);

  write_file(target, contents("examples/light-3.yaml"));
  CHECK_THAT(run("driftcert certify " + target + " -o " + target).err,
             Contains("overwrite the input"));
}
