#include "model/decimal_comma.hpp"

#include <algorithm>

namespace driftcert {

std::optional<std::size_t> find_decimal_comma(const std::vector<std::string_view>& items,
                                              const std::vector<Separator>& separators) {
  const auto whole = [](std::string_view item) {
    return !item.empty() && item.find_first_not_of("0123456789") == std::string_view::npos;
  };
  const auto bare = [&](std::size_t i) {
    return i < separators.size() && separators[i] == Separator::bare_comma;
  };
  // Three items joined by bare commas, or a decimal point at one, show that bare commas separate.
  std::optional<std::size_t> suspect;
  for (std::size_t i = 0; i < separators.size(); ++i) {
    if (!bare(i)) continue;
    if (bare(i + 1) || !whole(items[i]) || !whole(items[i + 1])) return std::nullopt;
    if (!suspect) suspect = i;
  }
  const bool mixed = std::ranges::any_of(
      separators, [](Separator separator) { return separator != Separator::bare_comma; });
  return mixed ? suspect : std::nullopt;
}

}  // namespace driftcert
