// What one would write without tuning, as the yardstick for bench/ratios. It runs the ten-server
// benchmark on one thread, and prints the number of items it did and then its result.
//
//   textbook simulate EVENTS   Gillespie's method; the result is the mean of |Q|
//   textbook grid RADIUS       every state with |Q| <= RADIUS, in unverified doubles; the result is
//                              the largest LV + epsilon |Q|
#include <algorithm>
#include <array>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <limits>
#include <numeric>
#include <random>
#include <string_view>

namespace {

constexpr std::size_t servers = 10;
using Queues = std::array<int, servers>;
using PerServer = std::array<double, servers>;

class Benchmark {
 public:
  static constexpr double arrival_rate = 11.2;
  static constexpr PerServer rates{0.5, 0.7, 0.9, 1.1, 1.3, 1.5, 1.7, 1.9, 2.1, 2.3};

  Benchmark() {
    for (std::size_t i = 0; i < servers; ++i) {
      divisors_[i] = std::pow(rates[i], 0.85);
      log_bonuses_[i] = 0.5 * std::log(rates[i]);
    }
    const double spare = std::accumulate(rates.begin(), rates.end(), -arrival_rate);
    epsilon_ = std::min(spare / std::accumulate(divisors_.begin(), divisors_.end(), 0.0),
                        rates[0] / divisors_[0]);
  }

  /// A softmax from scratch, shifted by its largest exponent.
  [[nodiscard]] PerServer probabilities(const Queues& queues) const {
    PerServer values;
    for (std::size_t i = 0; i < servers; ++i) {
      values[i] = log_bonuses_[i] - 20 * (queues[i] + 0.5) / divisors_[i];
    }
    const double shift = std::ranges::max(values);
    double sum = 0;
    for (double& value : values) {
      value = std::exp(value - shift);
      sum += value;
    }
    for (double& value : values) value /= sum;
    return values;
  }

  [[nodiscard]] double drift(const Queues& queues) const {
    const PerServer routed = probabilities(queues);
    double sum = 0;
    for (std::size_t i = 0; i < servers; ++i) {
      sum += epsilon_ * queues[i] + arrival_rate * routed[i] * (queues[i] + 0.5) / divisors_[i];
      if (queues[i] > 0) sum -= rates[i] * (queues[i] - 0.5) / divisors_[i];
    }
    return sum;
  }

 private:
  PerServer divisors_{};
  PerServer log_bonuses_{};
  double epsilon_;
};

/// The first server at which the weights add up to more than `point`.
std::size_t pick(const PerServer& weights, double point) {
  std::size_t server = 0;
  while (server + 1 < servers && point >= weights[server]) point -= weights[server++];
  return server;
}

void simulate(const Benchmark& benchmark, long events) {
  std::mt19937_64 generator;
  std::uniform_real_distribution<double> uniform;
  Queues queues{};
  PerServer job_time{};
  double clock = 0;
  for (long done = 0; done < events; ++done) {
    PerServer serving;
    double total_rate = Benchmark::arrival_rate;
    for (std::size_t i = 0; i < servers; ++i) {
      serving[i] = queues[i] > 0 ? Benchmark::rates[i] : 0;
      total_rate += serving[i];
    }
    const double wait = -std::log1p(-uniform(generator)) / total_rate;
    clock += wait;
    for (std::size_t i = 0; i < servers; ++i) job_time[i] += queues[i] * wait;

    const double point = total_rate * uniform(generator);
    if (point < Benchmark::arrival_rate) {
      ++queues[pick(benchmark.probabilities(queues), point / Benchmark::arrival_rate)];
    } else if (int& queue = queues[pick(serving, point - Benchmark::arrival_rate)]; queue > 0) {
      --queue;
    }
  }
  std::printf("%ld %.4f\n", events, std::accumulate(job_time.begin(), job_time.end(), 0.0) / clock);
}

/// Counts like an odometer whose digits add up to `radius` at most. False after the last state.
bool next_state(Queues& queues, int& jobs, int radius) {
  for (std::size_t i = servers; i-- > 0;) {
    if (jobs < radius) {
      ++queues[i];
      ++jobs;
      return true;
    }
    jobs -= queues[i];
    queues[i] = 0;
  }
  return false;
}

void grid(const Benchmark& benchmark, int radius) {
  Queues queues{};
  int jobs = 0;
  long states = 0;
  double largest = std::numeric_limits<double>::lowest();
  do {
    largest = std::max(largest, benchmark.drift(queues));
    ++states;
  } while (next_state(queues, jobs, radius));
  std::printf("%ld %.12f\n", states, largest);
}

}  // namespace

int main(int count, char** words) {
  const std::string_view job = count == 3 ? words[1] : "";
  if (job == "simulate") {
    simulate(Benchmark(), std::atol(words[2]));
  } else if (job == "grid") {
    grid(Benchmark(), std::atoi(words[2]));
  } else {
    std::fputs("usage: textbook simulate EVENTS | textbook grid RADIUS\n", stderr);
    return 2;
  }
}
