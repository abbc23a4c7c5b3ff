#include "table.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <fstream>
#include <sstream>

namespace checker::mean_queue {
namespace {

constexpr std::string_view alphabet =
    "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";

template <std::size_t size>
std::uint64_t little_endian(const char* bytes) {
  std::uint64_t value = 0;
#pragma GCC unroll 8
  for (std::size_t i = 0; i < size; ++i) {
    value |= std::uint64_t{static_cast<unsigned char>(bytes[i])} << 8 * i;
  }
  return value;
}

std::string from_base64(std::string_view text, const std::string& where) {
  expect(text.size() % 4 == 0, where, "the Base64 text is cut short");
  text.remove_suffix(text.ends_with("==") ? 2 : text.ends_with('=') ? 1 : 0);
  std::array<int, 256> digits{};  // a digit's value plus one
  for (int value = 0; value < 64; ++value) digits.at(alphabet[value]) = value + 1;
  std::string bytes;
  unsigned buffer = 0;
  int bits = 0;
  for (const char c : text) {
    const int digit = digits.at(static_cast<unsigned char>(c));
    expect(digit != 0, where, "the text is not Base64");
    buffer = buffer << 6 | (digit - 1);
    bits += 6;
    if (bits >= 8) bytes += static_cast<char>(buffer >> (bits -= 8));
  }
  return bytes;
}

bool is_plain_name(const std::string& name) {
  const std::string allowed = std::string(alphabet.substr(0, 62)) + "._-";
  return !name.empty() && name[0] != '.' && name[0] != '-' &&
         name.find_first_not_of(allowed) == std::string::npos;
}

std::vector<std::int64_t> read_keys(const Field& field, std::size_t servers) {
  std::vector<std::int64_t> keys;
  for (const Field& key : field.items(servers)) keys.push_back(key.count(std::int64_t{1} << 31));
  return keys;
}

}  // namespace

TableSource::TableSource(const Field& field, std::size_t servers,
                         const std::filesystem::path& folder)
    : where(field.path()),
      states(field["states"].count(200'000'000)),
      steps(field["walk"]["steps"].count(64)),
      slopes(read_keys(field["walk"]["slopes"], servers)),
      offsets(read_keys(field["walk"]["offsets"], servers)) {
  field["walk"].allow_keys({"steps", "slopes", "offsets"});
  const auto embedded = field.find("base64");
  field.allow_keys({embedded ? "base64" : "file", "states", "walk"});
  if (embedded) {
    base64 = embedded->text();
    return;
  }
  const std::string& name = field["file"].text();
  const std::string quoted = '"' + excerpt(name, 100) + '"';
  expect(is_plain_name(name), where, quoted + " is not the plain name of a file");
  file = folder / name;
  std::error_code missing;
  expect(is_regular_file(symlink_status(file, missing)), where,
         quoted + " is not a regular file beside the certificate");
}

Table::Table(const TableSource& source) : source_(source), servers_(source.slopes.size()) {
  load();
  index_rows();
}

void Table::load() {
  const std::string& where = source_.where;
  std::ifstream file;
  std::istringstream embedded;
  if (source_.base64) {
    embedded.str(from_base64(*source_.base64, where));
  } else {
    file.open(source_.file, std::ios::binary);
  }
  std::istream& input = source_.base64 ? static_cast<std::istream&>(embedded) : file;
  const std::int64_t size = input.seekg(0, std::ios::end).tellg();

  std::string header(32, '\0');
  input.seekg(0).read(header.data(), 32);
  expect(input && header.starts_with("driftcert-table1"), where, "cannot be read as a table");
  require(little_endian<4>(&header[16]) == servers_, where + " has the system's number of servers");
  require(little_endian<8>(&header[24]) == static_cast<std::uint64_t>(rows()),
          where + " has " + counted(rows(), "state"));
  width_ = little_endian<4>(&header[20]);
  expect(width_ == 1 || width_ == 2 || width_ == 4, where, "a queue must take 1, 2 or 4 bytes");
  row_size_ = servers_ * width_ + 8;
  const std::int64_t body = rows() * static_cast<std::int64_t>(row_size_);
  const bool whole = rows() > 0 && size == 32 + body;
  if (whole) bytes_.resize(body);
  expect(whole && input.read(bytes_.data(), body), where,
         "the table is cut short, or has bytes to spare");
}

void Table::index_rows() {
  slots_.resize(std::bit_ceil(static_cast<std::size_t>(2 * rows())));
  State previous;
  State state(servers_);
  for (std::int64_t row = 0; row < rows(); ++row, previous = state) {
    read_state(row, state);
    const bool ordered = previous < state;
    const bool usable = std::isfinite(value(row)) && value(row) >= 0;
    if (!ordered || !usable) {
      const std::string place = " at " + shown(state) + " in " + source_.where;
      require(ordered, "the rows are in strictly increasing order" + place);
      require(usable, "the value is finite and at least 0" + place);
    }
    expect(value(row) <= 1e200, source_.where, "a value is past the limit of 1e200");
    expect(std::ranges::max(state) * std::ssize(state) <= 4'000'000, source_.where,
           "a queue length times the servers is past the limit of 4,000,000");
    std::size_t slot = first_slot(state);
    while (slots_[slot] != 0) slot = (slot + 1) & (slots_.size() - 1);
    slots_[slot] = static_cast<std::uint32_t>(row + 1);
  }
}

inline std::int64_t Table::length(std::int64_t row, std::size_t server) const {
  const char* bytes = &bytes_[row * row_size_ + server * width_];
  return static_cast<std::int64_t>(width_ == 1   ? little_endian<1>(bytes)
                                   : width_ == 2 ? little_endian<2>(bytes)
                                                 : little_endian<4>(bytes));
}

void Table::read_state(std::int64_t row, State& state) const {
  for (std::size_t i = 0; i < servers_; ++i) state[i] = length(row, i);
}

double Table::value(std::int64_t row) const {
  return std::bit_cast<double>(little_endian<8>(&bytes_[(row + 1) * row_size_ - 8]));
}

std::size_t Table::first_slot(const State& state) const {
  std::uint64_t hash = 0;
  for (const std::int64_t queue : state) hash = (hash + queue) * 0x9e3779b97f4a7c15;
  return hash >> (64 - std::countr_zero(slots_.size()));
}

std::optional<double> Table::find(const State& state) const {
  for (std::size_t slot = first_slot(state); slots_[slot] != 0;
       slot = (slot + 1) & (slots_.size() - 1)) {
    const std::int64_t row = slots_[slot] - 1;
    std::size_t equal = 0;
    while (equal < servers_ && length(row, equal) == state[equal]) ++equal;
    if (equal == servers_) return value(row);
  }
  return std::nullopt;
}

std::optional<std::size_t> Table::next_server(const State& state, int direction) const {
  std::optional<std::size_t> best;
  std::int64_t best_key = INT64_MAX;
  for (std::size_t i = 0; i < servers_; ++i) {
    const std::int64_t key = direction * (source_.slopes[i] * state[i] + source_.offsets[i]);
    if (key >= best_key || state[i] + direction < 0) continue;
    best = i;
    best_key = key;
  }
  return best;
}

}  // namespace checker::mean_queue
