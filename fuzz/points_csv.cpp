#include <cstdint>
#include <cstdlib>

#include "driftcert/error.hpp"
#include "driftcert/files.hpp"
#include "sweep/folder.hpp"
#include "sweep/point_table.hpp"

// Any bytes give points or an InputError, and any name gives a safe file name and a CSV cell that
// reads back as one cell and no formula.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace driftcert;
  try {
    const sweeping::PointTable table(
        decode_text({reinterpret_cast<const char*>(data), size}, "input"));
    for (std::int64_t row = 0; row < table.count(); ++row) {
      sweeping::Draft draft;
      try {
        table.apply(row, draft);
      } catch (const InputError&) {
        // The row's own fault; its name is still used.
      }
      const std::string file = sweeping::certificate_name(row, table.count(), draft.system.name);
      if (file.find_first_of("/\\ \n") != std::string::npos || file.size() > 120) std::abort();
      const std::string line = csv::line({csv::text_cell(draft.system.name)});
      const csv::Record record = csv::read_record(line, {}, ',');
      if (record.cells.size() != 1 || record.next.offset != line.size() ||
          record.cells[0].find_first_of("=+-@") == 0) {
        std::abort();
      }
    }
  } catch (const InputError&) {
    // A refusal is a correct answer.
  }
  return 0;
}
