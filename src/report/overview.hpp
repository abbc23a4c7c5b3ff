#pragma once

#include <array>
#include <string>
#include <vector>

#include "driftcert/certificate.hpp"
#include "report/page.hpp"

namespace driftcert::report {

/// Many checked certificates seen together. It keeps a few numbers of each.
class Overview {
 public:
  void add(const Certificate& certificate, const std::string& file);

  /// How many prove stability, and which gives the least bound on the mean.
  [[nodiscard]] Paragraph summary() const;
  /// Heat maps over the parameters that vary, or curves if only one does.
  [[nodiscard]] std::vector<Figure> figures() const;
  /// A row for each of the first certificates.
  [[nodiscard]] Table table() const;

  /// A place along one parameter.
  struct Coordinate {
    double value = 0;
    std::string label;
    // NOLINTNEXTLINE(modernize-use-nullptr): it mistakes the 0 that the compiler compares with.
    auto operator<=>(const Coordinate&) const = default;
  };
  struct Point {
    /// The service rates, load, arrival rate, alpha, beta, gamma and c.
    std::array<Coordinate, 7> at;
    /// The whole-lattice claim's mean bound, R and epsilon.
    std::array<double, 3> values;
  };

 private:
  std::vector<Point> points_;
  std::vector<std::vector<Cell>> rows_;
  std::int64_t count_ = 0;
  std::string least_bound_;
  std::string least_at_;
};

}  // namespace driftcert::report
