#pragma once

#include <filesystem>
#include <string>

namespace driftcert::testing {

/// What headless Chromium makes of a page in a frame of some width, with scripts allowed.
struct Rendering {
  /// How far the page sticks out to the right, in pixels.
  int overflow = 0;
  int figures = 0;
  /// Scripts, images, frames, links to style sheets and event handlers.
  int active_elements = 0;
  int repeated_ids = 0;
  /// The height of the smallest label of any figure, in pixels.
  double smallest_label = 0;
  /// Of labels that reach past their figure's edge.
  std::string clipped_labels;
  std::string text;
};

Rendering render(const std::filesystem::path& page, int width);

}  // namespace driftcert::testing
