#include <cstdint>
#include <cstdlib>

#include "check/input/number.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace checker;
  const std::string_view text(reinterpret_cast<const char*>(data), size);
  try {
    const Number end(text, in_bracket, "");
    if (end.compare(0) != end.sign() || end.shown().empty()) std::abort();

    const Number number(text, in_claim, "");
    const Rational value = number.exact();
    const auto written = [](const std::string& digits) { return Number(digits, in_bracket, ""); };
    if (number.compare(value) != 0 || written(rounded_down(number)).compare(value) > 0 ||
        written(rounded_up(number)).compare(value) < 0) {
      std::abort();
    }
  } catch (const Unusable&) {
    // A clear refusal is a right answer.
  }
  return 0;
}
