#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "../../input/document.hpp"

namespace checker::mean_queue {

/// What the certificate says of a table. The rows stay unread until they are needed.
struct TableSource {
  TableSource(const Field& field, std::size_t servers, const std::filesystem::path& folder);

  std::string where;
  /// Exactly one of these is set. The text belongs to the document.
  std::filesystem::path file;
  std::optional<std::string_view> base64;
  std::int64_t states;
  std::int64_t steps;
  std::vector<std::int64_t> slopes;
  std::vector<std::int64_t> offsets;
};

/// Distinct states, each with a finite value d >= 0.
class Table {
 public:
  explicit Table(const TableSource& source);

  [[nodiscard]] std::int64_t rows() const { return source_.states; }
  void read_state(std::int64_t row, State& state) const;
  [[nodiscard]] double value(std::int64_t row) const;
  /// The state's value, if the table has it.
  [[nodiscard]] std::optional<double> find(const State& state) const;

  /// Changes the state by one job at a time, upward (direction 1) or downward (-1), until the table
  /// has it, and returns its value. Calls step(i) before each change to queue i. The walk is only a
  /// hint: any state above, or below, the start would do.
  template <class Step>
  std::optional<double> walk(State& state, int direction, const Step& step) const {
    for (std::int64_t taken = 0; taken < source_.steps; ++taken) {
      const std::optional<std::size_t> server = next_server(state, direction);
      if (!server) break;
      step(*server);
      state[*server] += direction;
      if (const auto found = find(state)) return found;
    }
    return std::nullopt;
  }

 private:
  void load();
  void index_rows();
  [[nodiscard]] std::int64_t length(std::int64_t row, std::size_t server) const;
  [[nodiscard]] std::size_t first_slot(const State& state) const;
  [[nodiscard]] std::optional<std::size_t> next_server(const State& state, int direction) const;

  const TableSource& source_;
  std::size_t servers_;
  std::size_t width_ = 0;     ///< bytes of a queue length
  std::size_t row_size_ = 0;  ///< bytes of a row
  std::string bytes_;
  std::vector<std::uint32_t> slots_;  ///< open addressing; a row's number plus one, or zero
};

}  // namespace checker::mean_queue
