#include "browser.hpp"

#include <fmt/core.h>
#include <unistd.h>
#include <nlohmann/json.hpp>

#include "driftcert/files.hpp"
#include "support/support.hpp"

namespace driftcert::testing {

Rendering render(const std::filesystem::path& page, int width) {
  // The result is percent-encoded, so that the browser's own escaping leaves it alone.
  constexpr std::string_view script = R"(<script>function measure(frame) {
    const page = frame.contentDocument, all = selector => [...page.querySelectorAll(selector)];
    const box = element => element.getBoundingClientRect();
    const labels = all('svg text').filter(label => label.textContent.trim());
    const ids = all('[id]').map(element => element.id);
    document.body.textContent = 'RESULT ' + encodeURIComponent(JSON.stringify({
      overflow: page.documentElement.scrollWidth - page.documentElement.clientWidth,
      figures: all('svg').length,
      active: all('script, img, iframe, link, [onerror], [onload]').length,
      repeated: ids.length - new Set(ids).size,
      smallest: Math.min(99, ...labels.map(label =>
          parseFloat(getComputedStyle(label).fontSize) * box(label.ownerSVGElement).width /
          label.ownerSVGElement.viewBox.baseVal.width)),
      clipped: labels.filter(label => {
        const inner = box(label), outer = box(label.ownerSVGElement);
        return inner.left < outer.left - 2 || inner.right > outer.right + 2 ||
               inner.top < outer.top - 2 || inner.bottom > outer.bottom + 2;
      }).map(label => label.textContent).join(),
      text: page.body.textContent})) + ' END';
  }</script>)";
  const ScratchFolder folder;
  write_file(folder.file("frame.html"),
             fmt::format(
                 R"html({}<iframe width="{}" src="file://{}" onload="measure(this)"></iframe>)html",
                 script, width, std::filesystem::absolute(page).string()));
  const Outcome outcome = run(fmt::format(
      "timeout 300 chromium --headless {}--disable-gpu --disable-quic --no-first-run "
      "--disable-background-networking "
      "--disable-component-update --disable-sync --hide-scrollbars --allow-file-access-from-files "
      "--user-data-dir={} --dump-dom file://{}",
      geteuid() == 0 ? "--no-sandbox " : "", folder.file("profile"), folder.file("frame.html")));
  const std::size_t start = outcome.out.find("RESULT %");
  if (start == std::string::npos)
    throw std::runtime_error("chromium gave no result: " + outcome.err);
  std::string json;
  for (std::size_t at = start + 7; outcome.out.at(at) != ' '; ++at) {
    const bool encoded = outcome.out[at] == '%';
    json += encoded ? static_cast<char>(std::stoi(outcome.out.substr(at + 1, 2), nullptr, 16))
                    : outcome.out[at];
    if (encoded) at += 2;
  }
  const auto found = nlohmann::json::parse(json);
  return {found["overflow"], found["figures"], found["active"], found["repeated"],
          found["smallest"], found["clipped"], found["text"]};
}

}  // namespace driftcert::testing
