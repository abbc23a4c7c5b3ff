#include <catch2/catch.hpp>
#include <nlohmann/json.hpp>

#include "coq/coq_support.hpp"

namespace driftcert::testing {
namespace {

using nlohmann::json;

constexpr const char* refusal = "the certificate's numbers do not prove this statement";

/// A slightly wrong value for the entry at the pointer.
json falsified_entry(const json& certificate, const json::json_pointer& at) {
  const json& entry = certificate[at];
  if (entry.is_number()) return entry.get<int>() + 1;
  if (entry == "active" || entry == "inactive") return entry == "active" ? "inactive" : "active";
  const std::string path = at.to_string();
  const bool is_bracket_end = certificate[at.parent_pointer()].is_array() &&
                              path.starts_with("/claims") && occurrences(path, "/tangent/") == 0;
  if (is_bracket_end) {
    // The value lies strictly inside a proper bracket, so this falsifies just the last digit.
    const json& other = certificate[at.parent_pointer() / (at.back() == "0" ? 1 : 0)];
    if (other != entry) return other;
    return at.back() == "0" ? "1e-40" : "-1e-40";
  }
  const bool is_upper_bound = at.back() == "R" || at.back() == "mean_bound";
  return to_text(parse_number(entry.get<std::string>()) *
                 Rational(is_upper_bound ? 999'999 : 1'000'001, 1'000'000));
}

/// Falsifies in turn each entry whose pointer begins with `part`, in a certificate cut down to one
/// claim. Coq must refuse each and accept the original. One Coq process loads them all, since it
/// forgets a file that fails.
void check_each_entry_matters(const Certificate& whole, const std::string& claim,
                              const std::string& part, std::size_t entries) {
  json original = json::parse(to_json(whole));
  original["claims"] = {{claim, original["claims"].at(claim)}};
  const ScratchFolder folder;
  std::string script = "From Driftcert Require Certify.\n";
  std::size_t files = 0;
  const auto load = [&](const json& certificate) {
    const std::string name = fmt::format("File{}.v", files++);
    write_file(folder.file(name), to_coq(parse_certificate(certificate.dump())).text);
    script += fmt::format("Load \"./{}\".\n", name);
  };
  const json leaves = original.flatten();
  for (const auto& leaf : leaves.items()) {
    if (!leaf.key().starts_with(part) || leaf.key() == "/system/name") continue;
    json falsified = original;
    const json::json_pointer at(leaf.key());
    falsified[at] = falsified_entry(original, at);
    load(falsified);
  }
  REQUIRE(files == entries);
  load(original);
  write_file(folder.file("script"), script + "Check is_valid.\n");

  const std::string output = run_coq(folder, "coqtop -q", "<script 2>&1 | tr -s ' \\n' ' '").out;
  INFO(part << "\n" << output);
  CHECK(occurrences(output, refusal) == entries);
  CHECK(occurrences(output, "Error") == entries);
  CHECK(occurrences(output, "is_valid : ") == 1);
}

TEST_CASE("Coq rejects a change to any number that the export covers") {
  const Certificate toy = stored("asymmetric-2");
  check_each_entry_matters(toy, "equilibrium", "/claims", 10);
  check_each_entry_matters(toy, "constants", "/claims", 6);
  check_each_entry_matters(toy, "drift_lattice", "/claims", 11);
  check_each_entry_matters(toy, "interior_witness", "/claims", 4);
  check_each_entry_matters(toy, "interior_witness", "/system", 7);
  check_each_entry_matters(stored("symmetric-2"), "obstruction", "/claims/obstruction/witnesses",
                           4);
}

TEST_CASE("Coq rejects claims for a wider family than was certified") {
  System system = example("asymmetric-2");
  system.policy.correction = {Rational(1, 10), {}};
  check_each_entry_matters(certify(system), "drift_lattice", "/system/policy/correction_bound", 1);

  CertifyOptions options;
  options.tolerance = Rational(1, 50);
  Certificate box = certify(example("asymmetric-2"), options);
  check_each_entry_matters(box, "drift_lattice", "/system/tolerance", 1);
  // A negative tolerance would make every theorem vacuous.
  box.tolerance = Rational(-1, 50);
  CHECK(compile(to_coq(box).text).exit_code == 1);
}

TEST_CASE("coqc fails on a drift bound below the paper's R that has no tangent") {
  Certificate certificate;
  certificate.system = example("asymmetric-2");
  certificate.drift_lattice = {"0.214", "2.9138", "20", {}, {}};
  const Outcome outcome = compile(to_coq(certificate).text);
  CHECK(outcome.exit_code == 1);
  CHECK_THAT(outcome.err, Catch::Contains(refusal));
}

TEST_CASE("a hostile name cannot rescue a false certificate") {
  Certificate certificate;
  certificate.system = example("symmetric-2");
  certificate.system.name = "*) Axiom cheat : False. (* \"";
  certificate.constants = prove_constants(certificate.system);
  const Outcome honest =
      compile(to_coq(certificate).text + "Fail Check cheat.\nCheck C1_enclosed.");
  CHECK(honest.exit_code == 0);

  certificate.system.name = "x (* open";
  certificate.constants->R = {"0", "1"};
  CHECK_THAT(compile(to_coq(certificate).text).err, Catch::Contains(refusal));
}

}  // namespace
}  // namespace driftcert::testing
