#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace driftcert::csv {

/// Where a record starts.
struct Position {
  std::size_t offset = 0;
  std::size_t line = 1;
};

struct Record {
  /// Without their quotes and the blanks around them.
  std::vector<std::string> cells;
  Position next;
  bool unclosed_quote = false;
};

/// The record at `start`, which must lie before the end of the text. Lines end in LF.
Record read_record(std::string_view text, Position start, char delimiter);

/// One cell that a spreadsheet shows as this text and never runs as a formula.
std::string text_cell(std::string_view text);

/// The cells, already quoted where they need it, as one line.
std::string line(const std::vector<std::string>& cells);

/// The parts of `text` between the separators, empty ones included.
std::vector<std::string_view> split(std::string_view text, std::string_view separators);

}  // namespace driftcert::csv
