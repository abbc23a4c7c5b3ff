#pragma once

#include <array>
#include <chrono>
#include <map>
#include <mutex>

#include "certificate.hpp"

namespace checker {

/// Prints verdicts in the order of their files, and progress on a terminal. Threads may share it.
class Output {
 public:
  enum class Style { full, brief, json };
  explicit Output(Style style);

  void add(std::int64_t index, const std::string& file, Verdict&& verdict);
  void show_progress(const std::string& work, double share);
  /// Prints the total, and returns the worst status.
  Status finish();

 private:
  using Clock = std::chrono::steady_clock;
  void print(const std::string& file, const Verdict& verdict);
  void clear_progress();

  Style style_;
  std::mutex mutex_;
  std::map<std::int64_t, std::pair<std::string, Verdict>> waiting_;
  std::int64_t printed_ = 0;
  std::array<std::int64_t, 3> tally_{};  ///< by Status

  bool progress_shown_ = false;
  std::string work_;
  double first_share_ = 0;
  Clock::time_point work_started_;
  Clock::time_point last_shown_;
};

}  // namespace checker
