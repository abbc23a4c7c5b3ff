#include "driftcert/system_file.hpp"

#include <fmt/core.h>

#include <catch2/catch.hpp>

#include "driftcert/error.hpp"
#include "driftcert/files.hpp"
#include "driftcert/policy.hpp"
#include "support/support.hpp"

using namespace driftcert;
using Catch::Contains;

namespace {

const std::string clean_file = "arrival_rate: 2.4\nservice_rates: [1, 2]\npolicy:\n  alpha: 5\n";

System clean_system() { return testing::make_system("2.4", "1,2", "5,0.85,0.5,0.5"); }

std::string widened(const std::string& text, std::size_t width, bool big_endian) {
  std::string bytes;
  for (const char letter : text) {
    std::string unit(width, '\0');
    (big_endian ? unit.back() : unit.front()) = letter;
    bytes += unit;
  }
  return bytes;
}

std::string repeated(const std::string& text, int times) {
  std::string result;
  for (int k = 0; k < times; ++k) result += text;
  return result;
}

}  // namespace

TEST_CASE("a file reads the same however it was saved") {
  const std::string bytes = GENERATE(
      as<std::string>{}, clean_file, "\xEF\xBB\xBF" + clean_file,
      "\xFF\xFE" + widened(clean_file, 2, false), "\xFE\xFF" + widened(clean_file, 2, true),
      widened(clean_file, 2, false), widened(clean_file, 2, true), widened(clean_file, 4, false),
      widened(clean_file, 4, true),
      "# d\xE9"
      "bit in Latin-1\n" +
          clean_file,
      "---\n" + clean_file + "...\n",
      "arrival_rate: 2.4\r\nservice_rates: [1, 2]\r\npolicy:\r\n  alpha: 5\r\n",
      "arrival_rate: 2.4\rservice_rates: [1, 2]\rpolicy:\r  alpha: 5",
      "\n\nArrival Rate: '12/5'  \n\nSERVICE-RATES:\n- 1.0\n- 2e0\nPolicy: {Alpha: 5}\n\n",
      "arrival_rate:\u00A02.4\nservice_rates: [1,\u00A02]\npolicy:\n\u00A0\u00A0alpha: 5",
      R"({"arrival_rate":2.4,"service_rates":[1,2],"policy":{"alpha":"5"}})",
      "{\n\t\"arrival_rate\": 2.4,\n\t\"service_rates\": [1, 2],\n\t\"policy\": {\"alpha\": 5}\n}");
  CAPTURE(bytes);
  CHECK(parse_system(decode_text(bytes, "file")) == clean_system());
}

TEST_CASE("a faulty file is refused with the line, the field and the cause") {
  const std::string rates = "service_rates: [7, 8]\n";
  const std::string both = "arrival_rate: 1\n" + rates;
  const auto [text, place, cause] = GENERATE_COPY(table<std::string, std::string, std::string>({
      {rates + "arrival_rate: 11,2", "line 2: arrival_rate", "comma"},
      {rates + "arrival_rate: .inf", "line 2: arrival_rate", "finite"},
      {rates + "arrival_rate: .nan", "line 2: arrival_rate", "finite"},
      {rates + "arrival_rate: 1/0", "line 2: arrival_rate", "zero"},
      {rates + "arrival_rate:", "line 2: arrival_rate", "missing"},
      {rates + "arrival_rate: [1]", "line 2: arrival_rate", "single value"},
      {rates + "arrival_rate: 1e-400000000", "line 2: arrival_rate", "limit"},
      {rates + "arival_rate: 1", "line 2: arival_rate", "did you mean \"arrival_rate\""},
      {rates, "line 1", "arrival_rate is missing"},
      {"service_rates: [0.1, 0.2]\narrival_rate: 0.3", "line 2: arrival_rate", "exactly 1"},
      {"arrival_rate: 1\nservice_rates:\n- 2\n- 0", "line 4: service_rates, server 2", "positive"},
      {"arrival_rate: 1\nservice_rates: [1,5, 2,5]", "line 2: service_rates", "decimal comma"},
      {"arrival_rate: 1\nservice_rates: [2, 1,5]", "line 2: service_rates", "decimal comma"},
      {"arrival_rate: 1\nservice_rates: [1,5; 2,5]", "line 2: service_rates", "not a number"},
      {"arrival_rate: 1\nservice_rates: []", "line 2: service_rates", "empty"},
      {"arrival_rate: 1\nservice_rates: 1, 2", "line 2: service_rates", "list"},
      {both + "policy: {beta: 1,5}", "line 3: beta", "decimal comma"},
      {both + "policy:\n  beta: 0", "line 4: beta", "positive"},
      {both + "policy:\n  c: -1", "line 4: c", "negative"},
      {both + "policy:\n  alpha: 1e30", "line 4: alpha", "limit of 1e17"},
      {both + "policy:\n  gamma: 1e9", "line 4: gamma", "limit"},
      {both + "policy:\n  gama: 1", "line 4: gama", "did you mean \"gamma\""},
      {both + "alpha: 1", "line 3: alpha", "under \"policy:\""},
      {both + "Arrival_Rate: 2", "line 3: arrival_rate", "repeated"},
      {both + "name: caf\xE9", "line 3: name", "UTF-8"},
      {both + "---\n" + both, "line 4", "second document"},
      {both + "policy:\n\talpha: 1", "line 4", "tabs"},
      {both + std::string(1, '\0') + "x: 1", "line 3", "control character"},
      {"```yaml\n" + both + "```", "line 1", "remove the"},
      {"{arrival_rate: 1, service_rates: [2]}\n,", "line 2", "stray comma"},
      {"# nothing\n", "line 1", "empty"},
  }));
  CAPTURE(text);
  CHECK_THROWS_AS(parse_system(text), InputError);
  CHECK_THROWS_WITH(parse_system(text), Contains(place) && Contains(cause));
}

TEST_CASE("a file past a limit is refused by that limit") {
  std::string laughs = "a0: &a0 [1, 1, 1, 1, 1, 1, 1, 1, 1, 1]\n";
  for (int level = 1; level < 12; ++level) {
    const std::string name = "a" + std::to_string(level);
    laughs +=
        fmt::format("{0}: &{0} [{1}]\n", name, repeated(fmt::format("*a{}, ", level - 1), 10));
  }
  CHECK_THROWS_WITH(parse_system(laughs), Contains("limit of 100000 values"));
  CHECK_THROWS_WITH(parse_system("a: &a [*a]"), Contains("alias"));
  CHECK_THROWS_WITH(parse_system(repeated("[", 50) + repeated("]", 50)), Contains("nesting"));
  CHECK_THROWS_WITH(parse_system(repeated("[", 500'000)), Contains("limit"));
  CHECK_THROWS_WITH(
      parse_system("arrival_rate: 1\nservice_rates: [" + repeated("1, ", 20'001) + "]"),
      Contains("20001 servers are past the limit"));
}

TEST_CASE("a name may be escaped as JSON writers do") {
  CHECK(parse_system(R"({"name": "\u00e9\ud83d\ude00", "arrival_rate": 1, "service_rates": [2]})")
            .name == "\u00E9\U0001F600");
}

TEST_CASE("an alias stands for its value") {
  CHECK(parse_system("arrival_rate: 1\nservice_rates: [&slow 1, *slow]") ==
        testing::make_system("1", "1,1"));
}

TEST_CASE("a GibbsQ profile opens") {
  const std::string profile =
      "system:\n  num_servers: 2\n  arrival_rate: 2.4\n  service_rates: [1, 2]\n  alpha: 5\n"
      "simulation: {sim_time: 1e4, seed: 42}\n";
  CHECK(parse_system(profile) == clean_system());
  CHECK(parse_system(profile + "policy: {name: uas, d: 2}") ==
        testing::make_system("2.4", "1,2", "5,1,1,1"));
  CHECK_THROWS_WITH(parse_system(profile + "policy: {bta: 1}"), Contains("did you mean \"beta\""));
  CHECK_THROWS_WITH(
      parse_system("system: {num_servers: 3, arrival_rate: 1, service_rates: [1, 2]}"),
      Contains("num_servers: does not match the 2"));
}

TEST_CASE("overrides take the place of the file's values") {
  Overrides overrides;
  overrides.arrival_rate = parse_number("2.4");
  overrides.alpha = 5;
  CHECK(parse_system("arrival_rate: 99\nservice_rates: [1, 2]", "file", overrides) ==
        clean_system());
  CHECK(parse_system("service_rates: [1, 2]", "file", overrides) == clean_system());
  CHECK_THROWS_WITH(system_from(overrides), Contains("--service-rates"));
}

TEST_CASE("a written system reads back exactly") {
  System system = testing::make_system("1/3", "1e-20,2.5", "1e-9,0.3,-7,0");
  system.name = "a \"b\": #c\n\u00E9";
  system.policy.correction = {Rational(1, 20),
                              {{{{0.1, -1e-17}, {1.0 / 3, 2}}, {0.7, 0}}, {{{1, 2}}, {3}}}};
  CHECK(parse_system(to_yaml(system)) == system);

  system.policy.correction->layers[1].weights[0].pop_back();
  CHECK_THROWS_WITH(parse_system(to_yaml(system)), Contains("layer 2 needs rows of 2"));
}

TEST_CASE("a policy is found by name or by file") {
  const System system = clean_system();
  CHECK(find_policy("reflected-uas", system).parameters == system.policy);
  CHECK(find_policy("UAS", system).parameters == Parameters{10, 1, 1, 1, {}});
  CHECK(find_policy("softmax", system).parameters == Parameters{5, 0, 0, 0, {}});
  CHECK(find_policy("jssq", system).rule == Rule::jssq);
  CHECK(find_policy("power-of-1", system).choices == 1);
  CHECK(find_policy("examples/benchmark-uas.yaml", system).parameters == uas_parameters());
  CHECK_THROWS_WITH(find_policy("power-of-3", system), Contains("2 servers"));
  CHECK_THROWS_WITH(find_policy("jsssq", system), Contains("did you mean \"jssq\""));
}
