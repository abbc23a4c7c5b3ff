#include <catch2/catch.hpp>

#include "driftcert/certificate.hpp"
#include "driftcert/files.hpp"
#include "driftcert/system_file.hpp"
#include "support/support.hpp"

using namespace driftcert;
using namespace driftcert::testing;

namespace {

/// Validates files against the schema with Debian's python3-jsonschema.
Outcome validate_schema(const std::string& files) {
  return run("/usr/bin/python3 -W ignore -m jsonschema $(printf -- '-i %s ' " + files +
             ") certificates/schema.json");
}

}  // namespace

TEST_CASE("the stored certificates are what certify writes today", "[slow]") {
  const std::string name =
      GENERATE("benchmark", "benchmark-uas", "symmetric-4", "heavy-5", "light-3", "symmetric-2",
               "symmetric-2-uas", "asymmetric-2", "three-server");
  CAPTURE(name);
  CHECK(run("driftcert certify --json examples/" + name + ".yaml").out ==
        contents("certificates/" + name + ".cert.json"));
}

TEST_CASE("the checker proves the stored certificates again", "[slow]") {
  const Outcome outcome = run("driftcert-check certificates");
  CAPTURE(outcome.out, outcome.err);
  CHECK(outcome.exit_code == 0);
}

TEST_CASE("the schema accepts the stored certificates and refuses broken ones") {
  const Outcome outcome = validate_schema("certificates/*.cert.json tests/frozen/v1/*.cert.json");
  CAPTURE(outcome.err);
  CHECK(outcome.exit_code == 0);

  const ScratchFolder folder;
  const std::string broken = folder.file("broken");
  for (const char* edit :
       {R"(s/"1.6"/1.6/)", R"(s/"radius"/"range"/)", R"(s/\["0", "0"\]/["0"]/)"}) {
    CAPTURE(edit);
    run(std::string("sed '") + edit + "' certificates/symmetric-2.cert.json >" + broken);
    CHECK(validate_schema(broken).exit_code == 1);
  }
}

// The files in tests/frozen are never edited: every later release must still read them.
TEST_CASE("version-1 files still open whole") {
  int systems = 0;
  for (const auto& file : std::filesystem::directory_iterator("tests/frozen/v1")) {
    if (file.path().extension() != ".yaml") continue;
    CAPTURE(file.path());
    System system = read_system(file.path());
    if (system.policy.correction) {
      CHECK_FALSE(system.policy.correction->layers.empty());
      system.policy.correction->layers.clear();
    }
    CHECK(read_certificate(std::filesystem::path(file).replace_extension(".cert.json")).system ==
          system);
    ++systems;
  }
  CHECK(systems == 6);

  for (const auto& file : std::filesystem::directory_iterator("tests/frozen/v1")) {
    if (file.path().extension() == ".json")
      CHECK(to_json(read_certificate(file)) == contents(file));
  }
  const Outcome outcome = run("driftcert-check tests/frozen/v1");
  CAPTURE(outcome.out, outcome.err);
  CHECK(outcome.exit_code == 0);
}
