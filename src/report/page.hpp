#pragma once

#include <optional>
#include <string>
#include <variant>
#include <vector>

// A report as plain data. Every string but Panel::svg is text, which the writers escape.

namespace driftcert::report {

enum class Tone { plain, good, bad };

/// How a value is known.
enum class Evidence {
  given,      ///< input, or no value at all
  proved,     ///< in a certificate that the checker accepted
  numerical,  ///< floating point
  simulated,
};

struct Comparison {
  std::string published;
  bool agrees = false;
};

struct Cell {
  Cell(std::string shown, Tone how = Tone::plain) : text(std::move(shown)), tone(how) {}
  Cell(const char* shown) : text(shown) {}
  Cell(std::string shown, Comparison with) : text(std::move(shown)), comparison(std::move(with)) {}

  std::string text;
  Tone tone = Tone::plain;
  std::optional<Comparison> comparison;
};

struct Column {
  std::string title;
  Evidence evidence = Evidence::given;
};

/// The first column names the row. `id` is the stem of the table's files.
struct Table {
  std::string id;
  std::string caption;
  std::vector<Column> columns;
  std::vector<std::vector<Cell>> rows{};
};

struct Panel {
  std::string id;
  std::string svg;
};

struct Figure {
  std::string caption;
  std::vector<Panel> panels{};
};

struct Paragraph {
  std::string text;
  Tone tone = Tone::plain;
};

using Block = std::variant<Paragraph, Table, Figure>;

struct Section {
  std::string title;
  std::vector<Block> blocks{};
};

/// A headline number.
struct Tile {
  std::string value;
  std::string meaning;
  Tone tone = Tone::plain;
};

struct Page {
  std::string title;
  std::vector<Tile> tiles{};
  std::vector<Paragraph> introduction{};
  std::vector<Section> sections{};
  /// Whether each table and panel is also a file beside the page.
  bool has_files = false;
};

inline constexpr const char* notation =
    "Q holds the queue lengths and |Q| is their sum. L is the Markov chain's generator, V its "
    "weighted quadratic Lyapunov function, and H the potential of the reflected ODE, whose "
    "equilibrium is q*.";

/// "proved", "numerical", "simulated" or nothing.
std::string name_of(Evidence evidence);
/// "agrees" or "differs".
std::string verdict_of(const Comparison& comparison);

/// Columns of sentences wrap and stand to the left; columns of numbers do neither.
bool holds_words(const Table& table, std::size_t column);

/// One file that loads nothing and runs no script.
std::string to_html(const Page& page);
std::string to_csv(const Table& table);
/// A table environment, for a document with the packages booktabs and graphicx.
std::string to_latex(const Table& table);

}  // namespace driftcert::report
