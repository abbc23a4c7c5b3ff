#include "claim.hpp"

namespace checker {

void Context::run(const std::string& work, std::int64_t parts,
                  const std::function<void(std::int64_t)>& task) const {
  std::atomic<std::int64_t> finished = 0;
  workers.run(parts, [&](std::int64_t part) {
    task(part);
    if (progress) progress(work, static_cast<double>(++finished) / static_cast<double>(parts));
  });
}

void require_within(const Ladder& ladder, const std::string& name, const Quantity& quantity,
                    const Bracket& bracket) {
  Truth above_lo = Truth::unknown;
  Truth below_hi = Truth::unknown;
  std::string found;
  const Truth within = ladder.decide([&](const Precise& model) {
    const Interval value = quantity(model);
    above_lo = at_most(bracket.lo.enclosure(), value);
    below_hi = at_most(value, bracket.hi.enclosure());
    found = "; the checker finds [" + value.lower_text(34) + ", " + value.upper_text(34) + "]";
    return std::min(above_lo, below_hi);
  });
  // If one end is refuted, the search stops, and the other end may be left undecided.
  if (within != Truth::no || above_lo == Truth::no) {
    require(above_lo, name + " >= " + bracket.lo.shown() + found);
  }
  require(below_hi, name + " <= " + bracket.hi.shown() + found);
}

}  // namespace checker
