#pragma once

#include <span>
#include <vector>

#include "driftcert/system.hpp"
#include "prove/ball.hpp"
#include "prove/grid/drift_kernel.hpp"

namespace driftcert::grid {

/// The kernel's tables, from Arb: one block per server and queue length up to the radius.
class DriftTerms {
 public:
  DriftTerms(const System& system, std::int64_t radius);

  [[nodiscard]] const Block& at(std::size_t server, std::int64_t length) const {
    return blocks_[server * lengths_ + length];
  }
  /// The block of consecutive servers from `first` on, with these queue lengths.
  [[nodiscard]] Block joined(std::size_t first, std::span<const std::int64_t> lengths) const;
  /// The value of a state's block is (LV + epsilon |Q|) / unit.
  [[nodiscard]] const Ball& unit() const { return unit_; }

 private:
  std::size_t lengths_;
  Ball unit_;
  std::vector<Block> blocks_;
};

}  // namespace driftcert::grid
