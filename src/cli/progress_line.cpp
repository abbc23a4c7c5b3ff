#include "cli/progress_line.hpp"

#include <fmt/core.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <cstdio>
#include <string>

namespace driftcert::cli {
namespace {

std::string duration_text(double seconds) {
  if (seconds < 100) return fmt::format("{:.0f} s", seconds);
  if (seconds < 6000) return fmt::format("{:.0f} min", seconds / 60);
  return fmt::format("{:.1f} h", seconds / 3600);
}

}  // namespace

Progress ProgressLine::callback() {
  if (isatty(STDERR_FILENO) == 0) return {};
  return [this](std::string_view activity, double share_done) { show(activity, share_done); };
}

void ProgressLine::erase() {
  const std::lock_guard lock(mutex_);
  if (visible_) std::fputs("\r\033[K", stderr);
  visible_ = false;
}

void ProgressLine::show(std::string_view activity, double share_done) {
  const std::lock_guard lock(mutex_);
  const auto now = Clock::now();
  // Threads report slightly out of order; only a large step back means a new stage.
  if (share_done < last_share_ - 0.25) stage_start_ = now;
  last_share_ = share_done;
  if (share_done >= 0 && now - last_shown_ < std::chrono::milliseconds(200)) return;
  last_shown_ = now;

  std::string line(activity);
  if (share_done > 0) {
    const double elapsed = std::chrono::duration<double>(now - stage_start_).count();
    line += fmt::format(": {:.0f}%, {} left", 100 * share_done,
                        duration_text(elapsed * (1 - share_done) / share_done));
  }
  // A line that wraps could not be written over.
  winsize window{};
  if (ioctl(STDERR_FILENO, TIOCGWINSZ, &window) == 0 && window.ws_col > 0) {
    line = line.substr(0, window.ws_col - 1);
  }
  std::fprintf(stderr, "\r%s\033[K", line.c_str());
  visible_ = true;
}

}  // namespace driftcert::cli
