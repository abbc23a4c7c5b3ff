#include "sweep/csv.hpp"

#include <algorithm>

#include "driftcert/text.hpp"

namespace driftcert::csv {
namespace {

/// Moves the quoted text at the start of `rest` into `cell`. False if the quote is never closed.
bool take_quoted(std::string_view& rest, std::string& cell) {
  for (bool first = true; rest.starts_with('"'); first = false) {
    const std::size_t close = rest.find('"', 1);
    if (close == std::string_view::npos) return false;
    if (!first) cell += '"';
    cell += rest.substr(1, close - 1);
    rest.remove_prefix(close + 1);
  }
  return true;
}

}  // namespace

Record read_record(std::string_view text, Position start, char delimiter) {
  Record record;
  const std::string ends{delimiter, '\n'};
  std::string_view rest = text.substr(start.offset);
  for (bool more = true; more;) {
    while (rest.starts_with(' ')) rest.remove_prefix(1);
    std::string cell;
    record.unclosed_quote |= !take_quoted(rest, cell);
    const std::size_t end = std::min(rest.find_first_of(ends), rest.size());
    cell += rest.substr(0, end);
    record.cells.emplace_back(trimmed(cell));
    more = rest.substr(end).starts_with(delimiter);
    rest.remove_prefix(std::min(end + 1, rest.size()));
  }
  const std::size_t next = text.size() - rest.size();
  record.next = {
      next, start.line + std::ranges::count(text.substr(start.offset, next - start.offset), '\n')};
  return record;
}

std::string text_cell(std::string_view text) {
  if (text.empty()) return "";
  const std::string shown = printable(text, text.size());
  const bool formula = trimmed(shown).find_first_of("=+-@") == 0;
  std::string cell = formula ? "\"'" : "\"";
  for (const char letter : shown) cell.append(letter == '"' ? 2 : 1, letter);
  return cell + '"';
}

std::string line(const std::vector<std::string>& cells) {
  std::string text;
  for (std::size_t i = 0; i < cells.size(); ++i) text += (i == 0 ? "" : ",") + cells[i];
  return text + '\n';
}

std::vector<std::string_view> split(std::string_view text, std::string_view separators) {
  std::vector<std::string_view> parts;
  for (std::size_t end = 0; (end = text.find_first_of(separators)) != std::string_view::npos;) {
    parts.push_back(text.substr(0, end));
    text.remove_prefix(end + 1);
  }
  parts.push_back(text);
  return parts;
}

}  // namespace driftcert::csv
