#include <algorithm>
#include <cctype>
#include <map>

#include "chain.hpp"

namespace checker {
namespace mean_queue {
namespace {

Rational bounded_number(const Field& field, const std::string& limit) {
  Rational value = field.number().exact();
  expect(abs(value) <= Number(limit, in_claim, "").exact(), field.path(),
         "its magnitude is past the limit of " + limit);
  return value;
}

Entry read_entry(const Field& field, const Context& context) {
  const std::string& rule = field["rule"].text();
  expect(rule == "softmax" || rule == "jssq" || rule == "jsq", field["rule"].path(),
         "expected softmax, jssq or jsq");
  std::vector<std::string_view> keys{"policy",    "rule",        "bounds",
                                     "potential", "lower_table", "upper_table"};
  Entry entry{};
  entry.rule = rule == "softmax" ? Rule::softmax : rule == "jssq" ? Rule::jssq : Rule::jsq;
  entry.parameters = rule == "jssq" ? Parameters{1, 1, 0, 1} : Parameters{1, 0, 0, 0};
  if (entry.rule == Rule::softmax) {
    keys.emplace_back("parameters");
    field["parameters"].allow_keys({"alpha", "beta", "gamma", "c"});
    entry.parameters = read_parameters(field["parameters"]);
  }
  field.allow_keys(keys);

  const std::vector<Field> bounds = field["bounds"].items(2);
  entry.lo = bounded_number(bounds[0], "1e150");
  entry.hi = bounded_number(bounds[1], "1e150");
  const Field potential = field["potential"];
  potential.allow_keys({"a", "b", "spread", "tail"});
  entry.a = bounded_number(potential["a"], "1e40");
  entry.b = bounded_number(potential["b"], "1e80");
  entry.spread = bounded_number(potential["spread"], "1e80");
  entry.tail = bounded_number(potential["tail"], "1e80");
  expect(entry.tail >= 0, potential["tail"].path(), "must not be negative");
  const std::size_t servers = context.system.size();
  if (const auto table = field.find("lower_table")) {
    entry.lower_table.emplace(*table, servers, context.folder);
  }
  if (const auto table = field.find("upper_table")) {
    entry.upper_table.emplace(*table, servers, context.folder);
  }
  return entry;
}

/// These limits keep every quantity well inside the range of a double.
void apply_limits(const System& system, const Entry& entry, const std::string& where) {
  const Precision precision(constant_bits);
  const Chains chains(system, entry);
  const Chain<Rough>& chain = chains.rough;
  double least_share = std::min(chain.lambda.upper(), (1 - chains.precise.lambda).upper());
  double largest = 0;
  for (std::size_t i = 0; i < system.size(); ++i) {
    least_share = std::min(least_share, chain.mu[i].upper());
    largest = std::max({largest, chain.delta[i].upper(), chain.offset[i].upper()});
  }
  expect(least_share >= 1e-30, where,
         "a rate's share, or the spare share, is past the limit of 1e-30");
  expect(largest <= 1e30, where, "a score's slope or offset is past the limit of 1e30");
  expect(entry.rule != Rule::softmax || (chain.A.upper() >= 1e-30 && chain.A.lower() <= 1e18),
         where, "alpha / mu^beta is past the limits of 1e-30 and 1e18");
}

/// A name without the punctuation that could close its quotes and pose as a proved bracket.
std::string plain_name(std::string name) {
  const auto other = [](unsigned char c) {
    return std::isalnum(c) == 0 &&
           std::string_view(" ._-/").find(static_cast<char>(c)) == std::string::npos;
  };
  std::ranges::replace_if(name, other, '?');
  return excerpt(name);
}

/// The name as the summary shows it. A well-known name must mean its policy, and any other is shown
/// with its parameters, so that no name can mislead.
std::string policy_label(const Field& field, const Entry& entry, const System& system) {
  const std::string& name = field["policy"].text();
  const std::string where = field["policy"].path();
  const bool power_of_d =
      name == "power-of-d" || (name.starts_with("power-of-") &&
                               name.find_first_not_of("0123456789", 9) == std::string::npos);
  expect(!name.empty() && !power_of_d && name != "proportional" && name != "uniform", where,
         "this name is not allowed");
  const bool softmax = entry.rule == Rule::softmax;
  if (!softmax || name == "jssq" || name == "jsq") {
    expect(name == field["rule"].text(), where, "does not match the rule");
    return name;
  }
  const std::map<std::string, Parameters> known{{"reflected-uas", system.policy},
                                                {"uas", {10, 1, 1, 1}},
                                                {"softmax", {system.policy.alpha, 0, 0, 0}}};
  const auto found = known.find(name);
  if (found == known.end()) {
    return "the softmax " + shown_parameters(field["parameters"]) + " named \"" + plain_name(name) +
           '"';
  }
  expect(found->second == entry.parameters, where, "does not match the parameters");
  return name;
}

void prove_entry(const Entry& entry, const Context& context) {
  const System& system = context.system;
  const Precision precision(constant_bits);
  const Chains chains(system, entry);
  if (entry.lower_table) {
    prove_lower_rows(chains, Table(*entry.lower_table), context);
  } else {
    // |Q| dominates one queue served at the total rate, and the busy servers carry the arrivals.
    const Rational room =
        std::min(system.capacity - system.arrival_rate, std::ranges::max(system.rates));
    require(entry.lo * room <= system.arrival_rate, "lo holds without a table");
  }
  std::optional<Table> table;
  if (entry.upper_table) table.emplace(*entry.upper_table);
  prove_remainder(chains, table, context);
  if (table) prove_upper_rows(chains, *table, context);
}

}  // namespace
}  // namespace mean_queue

Proof read_mean_queue(const Field& field, const Context& context) {
  using namespace mean_queue;
  const std::vector<Field> items = field.items();
  expect(!items.empty(), field.path(), "the list is empty");
  expect(items.size() <= 64, field.path(), "is past the limit of 64 entries");
  expect(context.system.size() <= 256, field.path(), "is past the limit of 256 servers");
  std::vector<Entry> entries;
  for (const Field& item : items) {
    const Entry& entry = entries.emplace_back(read_entry(item, context));
    apply_limits(context.system, entry, item.path());
    const std::string& name = item["policy"].text();
    expect(std::ranges::count(context.means, name, &Mean::name) == 0, item["policy"].path(),
           "is repeated");
    context.means.push_back(
        {name, policy_label(item, entry, context.system), item["bounds"].bracket(), false});
  }
  return [&context, entries = std::move(entries)] {
    std::string summary = "The chain is stable, and its stationary mean queue is";
    for (std::size_t i = 0; i < entries.size(); ++i) {
      Mean& mean = context.means[i];
      try {
        prove_entry(entries[i], context);
      } catch (const Rejected& rejection) {
        throw Rejected("for " + mean.label + " with bounds " + rounded(mean.bounds) + ", " +
                       rejection.what());
      }
      mean.proved = true;
      summary += (i == 0 ? " in " : "; in ") + rounded(mean.bounds) + " under " + mean.label;
    }
    return summary + ".";
  };
}

}  // namespace checker
