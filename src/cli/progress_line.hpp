#pragma once

#include <chrono>
#include <mutex>
#include <string_view>

#include "driftcert/progress.hpp"

namespace driftcert::cli {

/// Shows progress and the time left on standard error, on a terminal only, and erases itself.
class ProgressLine {
 public:
  ProgressLine() = default;
  ~ProgressLine() { erase(); }
  ProgressLine(const ProgressLine&) = delete;
  ProgressLine& operator=(const ProgressLine&) = delete;

  /// Empty if standard error is no terminal. It must not outlive this object.
  Progress callback();
  void erase();

 private:
  using Clock = std::chrono::steady_clock;
  void show(std::string_view activity, double share_done);

  std::mutex mutex_;
  Clock::time_point stage_start_ = Clock::now();
  Clock::time_point last_shown_ = Clock::now();
  double last_share_ = 0;
  bool visible_ = false;
};

}  // namespace driftcert::cli
