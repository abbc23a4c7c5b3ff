#include "report/learning_curve.hpp"

namespace driftcert::report {

Plot learning_curve(const TuneResult& result, const std::string& title) {
  Plot plot{
      title, {"gradient step"}, {"simulated mean queue length"}, {{"parameters"}, {"network"}}};
  for (const LearningPoint& point : result.curve) {
    Series& stage = plot.series[point.neural ? 1 : 0];
    stage.x.push_back(point.iteration);
    stage.y.push_back(point.mean_queue);
  }
  for (const Rival& rival : result.rivals) {
    if (rival.name != "jssq" && rival.name != "uas") continue;
    plot.series.push_back(
        {rival.name == "uas" ? "UAS" : "JSSQ", Mark::level, {}, {rival.mean_queue.value}});
  }
  return plot;
}

}  // namespace driftcert::report
