#include <algorithm>

#include "claim.hpp"

namespace checker {
namespace {

const Mean& proved_mean(const std::string& name, const Context& context) {
  const auto mean = std::ranges::find(context.means, name, &Mean::name);
  require(mean != context.means.end(), "mean_queue has an entry named \"" + excerpt(name) + '"');
  require(mean->proved, "the bracket of " + mean->label + " was proved");
  return *mean;
}

}  // namespace

Proof read_ranking(const Field& field, const Context& context) {
  std::vector<std::pair<std::string, std::string>> pairs;
  for (const Field& item : field.items()) {
    item.allow_keys({"lower", "higher"});
    pairs.emplace_back(item["lower"].text(), item["higher"].text());
  }
  expect(!pairs.empty(), field.path(), "the list is empty");
  return [&context, pairs = std::move(pairs)] {
    std::string summary;
    for (const auto& pair : pairs) {
      const Mean& lower = proved_mean(pair.first, context);
      const Mean& higher = proved_mean(pair.second, context);
      // The reader of mean_queue has limited these exponents.
      require(lower.bounds.hi.exact() < higher.bounds.lo.exact(),
              "the bracket of " + lower.label + " lies wholly below that of " + higher.label);
      summary += (summary.empty() ? "" : "; ") + lower.label + " < " + higher.label;
    }
    return "By mean queue length, " + summary + ".";
  };
}

}  // namespace checker
