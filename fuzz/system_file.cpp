#include "driftcert/system_file.hpp"

#include <cstdint>
#include <cstdlib>

#include "driftcert/error.hpp"
#include "driftcert/files.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace driftcert;
  const std::string_view bytes(reinterpret_cast<const char*>(data), size);
  System system;
  try {
    system = parse_system(decode_text(bytes, "input"));
  } catch (const InputError&) {
    return 0;
  }
  if (parse_system(to_yaml(system)).service_rates != system.service_rates) std::abort();
  return 0;
}
