#pragma once

#include <string_view>
#include <vector>

#include "driftcert/number.hpp"

namespace driftcert::csv {

/// Reads numbers as spreadsheets write them. "1,250" and "1.250" can each mean two numbers, so the
/// file's other cells decide, and where they do not the cell is refused.
class CellNumbers {
 public:
  explicit CellNumbers(bool commas_expected) : commas_expected_(commas_expected) {}

  /// Notes which decimal mark a cell shows, if it shows one beyond doubt.
  void observe(std::string_view cell);
  void observe_list(std::string_view cell);

  /// Both throw InputError.
  [[nodiscard]] Rational number(std::string_view cell) const;
  [[nodiscard]] std::vector<Rational> list(std::string_view cell) const;

 private:
  [[nodiscard]] bool is_decimal_mark(char mark) const;

  bool commas_expected_;
  bool commas_seen_ = false;
  bool points_seen_ = false;
};

}  // namespace driftcert::csv
