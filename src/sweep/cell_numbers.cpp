#include "sweep/cell_numbers.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "driftcert/error.hpp"
#include "driftcert/text.hpp"
#include "sweep/csv.hpp"

namespace driftcert::csv {
namespace {

constexpr std::string_view digit_characters = "0123456789";

bool all_digits(std::string_view text) {
  return !text.empty() && text.find_first_not_of(digit_characters) == std::string_view::npos;
}

/// Whether the text is a whole number with `mark` between its thousands.
bool grouped_by(std::string_view text, char mark) {
  if (text.starts_with('-') || text.starts_with('+')) text.remove_prefix(1);
  const auto groups = split(text, {&mark, 1});
  return groups.size() > 1 && groups[0].size() <= 3 && !groups[0].starts_with('0') &&
         std::ranges::all_of(groups, all_digits) &&
         std::all_of(groups.begin() + 1, groups.end(),
                     [](auto group) { return group.size() == 3; });
}

std::string with_plain_signs(std::string_view cell) {
  std::string text(trimmed(cell));
  for (const auto& [from, to] : {std::pair<std::string_view, const char*>{"\u00A0", " "},
                                 {"\u202F", " "},
                                 {"\u2019", "'"},
                                 {"\u2212", "-"}}) {
    for (std::size_t at = 0; (at = text.find(from, at)) != std::string::npos;) {
      text.replace(at, from.size(), to);
    }
  }
  return text;
}

/// The text without thousands separators that cannot be anything else.
std::string ungrouped(std::string text) {
  for (const char mark : {' ', '\'', ',', '.'}) {
    const std::size_t end = text.find_first_of(mark == ',' ? "." : mark == '.' ? "," : ".,");
    const bool could_be_decimal = (mark == ',' || mark == '.') && end == std::string::npos &&
                                  std::ranges::count(text, mark) == 1;
    if (!could_be_decimal && grouped_by(std::string_view(text).substr(0, end), mark) &&
        text.find(mark, end) == std::string::npos) {
      std::erase(text, mark);
    }
  }
  return text;
}

bool doubtful(std::string_view text, char mark) {
  return std::ranges::count(text, mark) == 1 && grouped_by(text, mark);
}

/// The items of a list separated by blanks, semicolons or bars, each perhaps after a comma.
std::vector<std::string_view> list_items(std::string_view cell) {
  if (cell.starts_with('[') && cell.ends_with(']')) cell = cell.substr(1, cell.size() - 2);
  auto items = split(cell, " \t\n;|");
  for (auto& item : items) {
    if (item.ends_with(',')) item.remove_suffix(1);
  }
  std::erase(items, "");
  return items;
}

}  // namespace

void CellNumbers::observe(std::string_view cell) {
  const std::string plain = with_plain_signs(cell);
  const std::string text = ungrouped(plain);
  if (text.find_first_not_of("0123456789+-.,eE% ") != std::string::npos ||
      text.find_first_of(digit_characters) == std::string::npos) {
    return;
  }
  const auto shows = [&](char mark) {
    return std::ranges::count(text, mark) == 1 && !doubtful(plain, mark);
  };
  commas_seen_ |= shows(',');
  points_seen_ |= shows('.');
}

void CellNumbers::observe_list(std::string_view cell) {
  const auto items = list_items(cell);
  if (items.size() == 1 && items[0].find(',') != std::string_view::npos) return;
  for (const auto item : items) observe(item);
}

bool CellNumbers::is_decimal_mark(char mark) const {
  if (commas_seen_ != points_seen_) return commas_seen_ == (mark == ',');
  return !commas_seen_ && commas_expected_ == (mark == ',');
}

Rational CellNumbers::number(std::string_view cell) const {
  std::string text = with_plain_signs(cell);
  const bool percent = text.ends_with('%');
  if (percent) text = trimmed(std::string_view(text).substr(0, text.size() - 1));
  for (const char mark : {',', '.'}) {
    if (!doubtful(text, mark) || is_decimal_mark(mark)) continue;
    throw InputError(fmt::format(
        "\"{}\" is ambiguous: the {} may mark decimals or thousands; add a trailing 0 or remove it",
        printable(cell), mark == ',' ? "comma" : "point"));
  }
  text = ungrouped(text);
  if (std::ranges::count(text, ',') == 1 && text.find('.') == std::string::npos) {
    std::ranges::replace(text, ',', '.');
  }
  return parse_number(text) / (percent ? 100 : 1);
}

std::vector<Rational> CellNumbers::list(std::string_view cell) const {
  const auto items = list_items(cell);
  const auto commas = items.size() == 1 ? std::ranges::count(items[0], ',') : 0;
  if (commas == 1 && items[0].find('.') == std::string_view::npos &&
      (!is_decimal_mark('.') || doubtful(items[0], ','))) {
    throw InputError(fmt::format(
        "\"{}\" is ambiguous: it may be one rate or two; separate rates by spaces, or put a single "
        "rate in a column mu1",
        printable(cell)));
  }
  if (commas > 0) return parse_numbers(items[0]);
  std::vector<Rational> numbers(items.size());
  std::ranges::transform(items, numbers.begin(), [&](auto item) { return number(item); });
  return numbers;
}

}  // namespace driftcert::csv
