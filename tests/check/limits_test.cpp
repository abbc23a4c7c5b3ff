#include <catch2/catch.hpp>
#include <fstream>

#include "forge.hpp"
#include "support/support.hpp"

// Each run gets 256 MiB of address space, which a sanitizer alone would exceed. bench/certify times
// the refusals.
namespace forge {
namespace {

using driftcert::testing::ScratchFolder;

void refused_cheaply(const std::string& path, const std::string& reason) {
  const auto outcome =
      driftcert::testing::run("ulimit -v 262144; driftcert-check --threads 1 " + path);
  CAPTURE(reason);
  CHECK(outcome.exit_code == 2);
  CHECK_THAT(outcome.err, Catch::Contains(reason));
}

}  // namespace

TEST_CASE("past a limit the checker refuses within 256 MiB", "[slow]") {
  const ScratchFolder folder;
  const std::string path = folder.file("a.cert.json");
  const auto refuses_bytes = [&](const std::string& bytes, const std::string& reason) {
    std::ofstream(path) << bytes;
    refused_cheaply(path, reason);
  };
  const auto refuses = [&](const char* name, const Edits& edits, const std::string& reason) {
    refuses_bytes(edited(fixture(name), "", edits).dump(), reason);
  };
  refuses("pair", {{"/system/service_rates", json::array_t(20'001, "1")}}, "limit of 20,000");
  refuses("pair", {{"/system/arrival_rate", "1e-400000000"}}, "exponent is past the limit");
  refuses("pair", {{"/claims/drift_lattice/R", "1e400000000"}}, "exponent is past the limit");
  refuses("pair", {{"/claims/constants/R/1", std::string(8'000'000, '9')}}, "limit of 30,000");
  refuses("twins", {{"/claims/drift_grid/radius", 100'000}}, "states, past the limit of 1e12");
  refuses("twins", {{"/claims/obstruction/radius", 100'000}}, "limit of 1e10");
  refuses("means", {{"/claims/mean_queue/2/upper_table/states", 200'000'001}},
          "limit of 200000000");
  refuses("means", {{"/claims/mean_queue/0/potential/tail", "1e80"}}, "limit of 2,000,000,000");

  refuses_bytes(std::string(8'000'000, '['), "limit of 16 levels");
  refuses_bytes("[" + std::string(8'000'000, ','), "limit of 3,000,000 values");
  std::filesystem::resize_file(path, std::uintmax_t{1} << 30);
  refused_cheaply(path, "limit of 64 MiB");
}

TEST_CASE("a table that does not fit in memory is refused as such", "[slow]") {
  const ScratchFolder folder;
  const json certificate = fixture("single-mean");
  std::string header = from_base64(certificate["claims"]["mean_queue"][0]["upper_table"]["base64"]);
  constexpr std::uintmax_t rows = 1 << 27;
  header.replace(24, std::string::npos, std::string("\0\0\0\x08\0\0\0\0", 8));
  std::ofstream(folder.file("huge.table")) << header;
  std::filesystem::resize_file(folder.file("huge.table"), 32 + 9 * rows);
  std::ofstream(folder.file("a.cert.json"))
      << edited(certificate, "/claims/mean_queue/0/upper_table",
                {{"/base64", nullptr}, {"/file", "huge.table"}, {"/states", rows}});
  refused_cheaply(folder.file("a.cert.json"), "not enough memory");
}

}  // namespace forge
