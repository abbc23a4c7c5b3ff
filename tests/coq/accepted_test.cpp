#include <catch2/catch.hpp>

#include "coq/coq_support.hpp"

namespace driftcert::testing {
namespace {

CertifyOptions small_grids() {
  CertifyOptions options;
  options.grid_radius = 2;
  options.boundary_radius = 4;
  return options;
}

/// Coq accepts the export, which leaves out nothing but what needs a grid.
void check_accepted(const Certificate& certificate) {
  const CoqFile file = to_coq(certificate);
  for (const auto& [claim, reason] : file.not_covered) {
    CHECK((claim == "drift_grid" || claim.starts_with("obstruction, apart")));
  }
  const Outcome outcome = compile(file.text);
  INFO(file.text << outcome.err);
  CHECK(outcome.exit_code == 0);
  CHECK(outcome.err.empty());
}

TEST_CASE("Coq accepts the exports of awkward systems") {
  const auto [trait, arrivals, rates, policy] =
      GENERATE(table<const char*, const char*, const char*, const char*>({
          {"one server", "5", "8", "20,0.85,0.5,0.5"},
          {"a load of 1 - 3e-20", "0.29999999999999999999", "0.1,0.2", "20,0.85,0.5,0.5"},
          {"K* = 3e-434294482", "2.4", "1,2", "1e9,1,1,1"},
          {"a witness with B = 4e-435", "3", "1,4", "2000,1,1,1"},
          {"lambda equal to a rate", "0.7", "0.3,0.7", "2000,0.85,0.5,0.5"},
          {"fractions and a negative gamma", "1/3", "1/7,2/3", "7/3,1/3,-1/3,0"},
      }));
  INFO(trait);
  check_accepted(certify(make_system(arrivals, rates, policy), small_grids()));
}

TEST_CASE("Coq accepts brackets of few and of many digits") {
  CertifyOptions options = small_grids();
  options.digits = GENERATE(1, 70);
  check_accepted(certify(example("asymmetric-2"), options));
}

TEST_CASE("Coq accepts a box of rates together with a correction") {
  System system = example("asymmetric-2");
  system.policy.correction = {Rational(1, 10), {}};
  CertifyOptions options;
  options.tolerance = Rational(1, 50);
  const Certificate certificate = certify(system, options);
  CHECK_THAT(to_coq(certificate).text, Catch::Contains("within_tolerance 0.02 nominal s") &&
                                           Catch::Contains("bounded_by s 0.1 u") &&
                                           Catch::Contains("drift s (corrected s u)"));
  check_accepted(certificate);
}

TEST_CASE("Coq accepts an exact C1, and drift from the paper's constants") {
  Certificate certificate;
  certificate.system = make_system("5", "8", "20,1,1,1");
  certificate.system.policy.correction = {Rational(1, 10), {}};
  // D = 8, so epsilon = 3/8 and R = 5 * 0.2 + 5/16 + 1/2.
  certificate.constants = {{"0.2", "1/5"}, {"0.37", "0.38"}, {"1.81", "1.82"}};
  certificate.drift_lattice = {"0.37", "1.85", "5", {}, {}};
  check_accepted(certificate);
}

TEST_CASE("Coq accepts an undecided server, and every spelling of a number") {
  Certificate certificate;
  // K* = theta_2 = 2 exactly.
  certificate.system = make_system("2.5", "1,2", "1,1,2,0");
  certificate.equilibrium = {{"-0", "0021E-01"},
                             {"-0.0e+0", "007/010"},
                             {{"-1/3", "0e5"}, {"-0/4", "1.0e-40"}},
                             {ServerStatus::inactive, ServerStatus::undecided}};
  certificate.constants = {{"-1e-400000000", "1.5E+2"}, {"0.0", "1e00"}, {"1e-0", "12e400000000"}};
  check_accepted(certificate);
}

TEST_CASE("Coq accepts a server that is inactive by less than any precision shows") {
  Certificate certificate;
  // K* exceeds theta_2 by a share of about exp(-700000).
  certificate.system = make_system("0.7", "0.3,0.7", "1e6,0.85,0.5,0.5");
  certificate.equilibrium = prove_equilibrium(certificate.system);
  certificate.equilibrium->q[1] = {"0", "0"};
  certificate.equilibrium->status[1] = ServerStatus::inactive;
  check_accepted(certificate);
}

}  // namespace
}  // namespace driftcert::testing
