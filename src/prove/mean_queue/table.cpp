#include "prove/mean_queue/table.hpp"

#include <algorithm>
#include <bit>
#include <limits>

#include "prove/mean_queue/limits.hpp"
#include "prove/mean_queue/moves.hpp"

namespace driftcert::mean {
namespace {

char* put_little_endian(char* out, std::uint64_t number, std::size_t bytes) {
  for (std::size_t k = 0; k < bytes; ++k) *out++ = static_cast<char>(number >> (8 * k) & 0xff);
  return out;
}

}  // namespace

double least_yield(const Model& model, const Table& table, const Stop& stop) {
  constexpr double infinity = std::numeric_limits<double>::infinity();
  const std::vector<double>& d = table.values;
  if (!std::ranges::all_of(d, [](double value) { return value >= 0 && value <= max_value; })) {
    return -infinity;
  }
  std::vector<double> least(chunk_count(d.size()), infinity);
  for_each_chunk(d.size(), [&](const Chunk& chunk) {
    poll(stop);
    MoveFinder finder(model, table);
    double chunk_least = infinity;
    for (std::size_t row = chunk.begin; row < chunk.end; ++row) {
      Sum yield;
      for (const Move& move : finder.moves_from(row)) {
        yield += move.rate * (move.worth(d) - Sum::of(d[row]));
      }
      yield += Sum::of(sign_of(table.side) * finder.jobs());
      chunk_least = std::min(chunk_least, yield.at_least());
    }
    least[chunk.index] = chunk_least;
  });
  return std::ranges::min(least);
}

std::string encode(const Table& table) {
  constexpr std::string_view magic = "driftcert-table1";
  const StateSet& states = table.states;
  const std::size_t width = std::bit_ceil((std::bit_width(states.longest() | 1U) + 7U) / 8U);
  std::string bytes(magic.size() + 16 + states.size() * (states.servers() * width + 8), '\0');
  char* out = std::ranges::copy(magic, bytes.data()).out;
  out = put_little_endian(out, states.servers(), 4);
  out = put_little_endian(out, width, 4);
  out = put_little_endian(out, states.size(), 8);
  Queues queues(states.servers());
  for (std::size_t row = 0; row < states.size(); ++row) {
    states.read(row, queues);
    for (const Length length : queues) out = put_little_endian(out, length, width);
    out = put_little_endian(out, std::bit_cast<std::uint64_t>(table.values[row]), 8);
  }
  return bytes;
}

}  // namespace driftcert::mean
