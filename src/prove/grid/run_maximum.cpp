#include "prove/grid/drift_kernel.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "prove/grid/run_maximum.cpp"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace driftcert::grid::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;
using Doubles = hn::CappedTag<double, BlockColumns::max_lanes>;

/// Block::value of `head` joined with the blocks from `k` on; drift_kernel.hpp bounds the error.
HWY_INLINE hn::Vec<Doubles> joined_values(const Block& head, const BlockColumns& tails,
                                          std::size_t k) {
  const Doubles d;
  // Adding 2^52 puts the biased exponent in the low bits, from where a shift makes 2^difference.
  constexpr double bias = 0x1p52 + 1023;
  const auto biased = hn::Add(hn::LoadU(d, &tails.exponent[k]), hn::Set(d, bias - head.exponent));
  const auto cut =
      hn::Min(hn::Max(biased, hn::Set(d, bias - largest_shift)), hn::Set(d, bias + largest_shift));
  const auto factor =
      hn::BitCast(d, hn::ShiftLeft<52>(hn::BitCast(hn::RebindToUnsigned<Doubles>(), cut)));
  const auto weight = hn::MulAdd(factor, hn::LoadU(d, &tails.weight[k]), hn::Set(d, head.weight));
  const auto routed = hn::MulAdd(factor, hn::LoadU(d, &tails.routed[k]), hn::Set(d, head.routed));
  return hn::Add(hn::Div(routed, weight),
                 hn::Add(hn::LoadU(d, &tails.linear[k]), hn::Set(d, head.linear)));
}

double run_maximum_on_target(const Block& head, const BlockColumns& tails, std::size_t count) {
  const Doubles d;
  // Every value is at least -1 less the error.
  auto largest = hn::Set(d, -2.0);
  std::size_t k = 0;
  for (; k + hn::Lanes(d) < count; k += hn::Lanes(d)) {
    largest = hn::Max(largest, joined_values(head, tails, k));
  }
  const auto last =
      hn::IfThenElse(hn::FirstN(d, count - k), joined_values(head, tails, k), largest);
  return hn::GetLane(hn::MaxOfLanes(d, hn::Max(largest, last)));
}

}  // namespace driftcert::grid::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace driftcert::grid {

HWY_EXPORT(run_maximum_on_target);

double run_maximum(const Block& head, const BlockColumns& tails, std::size_t count) {
  return HWY_DYNAMIC_DISPATCH(run_maximum_on_target)(head, tails, count);
}

BlockColumns::BlockColumns(std::vector<Block> blocks) {
  // The last vector of a run may reach past its end.
  blocks.resize(blocks.size() + max_lanes);
  for (const Block& block : blocks) {
    weight.push_back(block.weight);
    routed.push_back(block.routed);
    linear.push_back(block.linear);
    exponent.push_back(block.exponent);
  }
}

}  // namespace driftcert::grid
#endif
