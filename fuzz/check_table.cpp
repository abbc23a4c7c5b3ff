#include <cstdint>
#include <cstdlib>

#include "check/claims/mean_queue/table.hpp"

namespace {

using checker::mean_queue::Table;
using checker::mean_queue::TableSource;

std::string base64_of(const std::uint8_t* data, std::size_t size) {
  constexpr std::string_view digits =
      "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  std::string text;
  for (std::size_t at = 0; at < size; at += 3) {
    unsigned group = 0;
    for (std::size_t i = at; i < at + 3; ++i) group = group << 8 | (i < size ? data[i] : 0);
    for (std::size_t i = 0; i < 4; ++i) {
      text += at + i <= size ? digits[group >> (18 - 6 * i) & 63] : '=';
    }
  }
  return text;
}

/// Each row of a table that loads can be found, and a walk from it ends at a row or fails.
void load(TableSource& source, std::string_view base64) {
  source.base64 = base64;
  try {
    const Table table(source);
    checker::State state(source.slopes.size());
    for (std::int64_t row = 0; row < table.rows(); ++row) {
      table.read_state(row, state);
      if (table.find(state) != table.value(row) || table.value(row) < 0) std::abort();
      const auto end = table.walk(state, row % 2 == 0 ? 1 : -1, [](std::size_t) {});
      if (end && end != table.find(state)) std::abort();
    }
  } catch (const checker::Unusable&) {
    // A clear refusal is a right answer.
  } catch (const checker::Rejected&) {
    // So is a rejection.
  }
}

}  // namespace

// The certificate is made to agree with the low bytes of the table's header.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  static const checker::Document document(
      R"({"base64": "", "states": 1, "walk": {"steps": 4, "slopes": [1], "offsets": [0]}})");
  TableSource source(document.root(), 1, "");
  if (size >= 32 && data[16] > 0) {
    source.states = data[24];
    source.slopes.assign(data[16], std::int64_t{1} << 31);
    source.offsets.assign(data[16], 1);
  }
  load(source, base64_of(data, size));
  load(source, {reinterpret_cast<const char*>(data), size});
  return 0;
}
