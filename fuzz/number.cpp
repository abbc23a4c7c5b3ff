#include "driftcert/number.hpp"

#include <cstdint>
#include <cstdlib>

#include "driftcert/error.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace driftcert;
  const std::string_view bytes(reinterpret_cast<const char*>(data), size);
  try {
    for (const Rational& number : parse_numbers(bytes)) {
      if (parse_number(to_text(number)) != number) std::abort();
    }
  } catch (const InputError&) {
    // A clear refusal is a right answer.
  }
  return 0;
}
