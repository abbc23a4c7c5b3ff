#include "model.hpp"

#include <bit>
#include <numeric>

namespace checker {
namespace {

Interval within_tolerance(const Rational& rate, const System& system) {
  return {rate * (1 - system.tolerance), rate * (1 + system.tolerance)};
}

Server<Interval> enclose_server(const Interval& rate, const Parameters& policy) {
  const Interval alpha(policy.alpha);
  const Interval c(policy.c);
  const Interval log_rate = log(rate);
  const Interval scale = exp(Interval(policy.beta) * log_rate);
  return {.rate = rate,
          .log_rate = log_rate,
          .scale = scale,
          .speed = exp(Interval(1 - policy.beta) * log_rate),
          .offset = c / scale - Interval(policy.gamma / policy.alpha) * log_rate,
          .log_weight = Interval(policy.gamma) * log_rate - alpha * c / scale,
          .step = alpha / scale};
}

void enclose_constants(const System& system, Precise& model) {
  const Server<Interval>& first = model.servers[0];
  Interval most_offset = first.offset;
  Interval least_offset = first.offset;
  Interval least_scale = first.scale;
  Interval least_speed = first.speed;
  Interval total_scale;
  Interval total_speed;
  for (const Server<Interval>& server : model.servers) {
    most_offset = max(most_offset, server.offset);
    least_offset = min(least_offset, server.offset);
    least_scale = min(least_scale, server.scale);
    least_speed = min(least_speed, server.speed);
    total_scale = total_scale + server.scale;
    total_speed = total_speed + server.speed;
  }
  model.C1 = Interval(2 * system.correction_bound);
  if (system.size() > 1) {
    const Interval entropy = log(Interval(std::ssize(system.rates)));
    model.C1 = model.C1 + entropy / model.alpha + most_offset - least_offset;
  }
  const Rational spare = system.capacity - system.arrival_rate;
  const Rational swing = system.tolerance * (system.capacity + system.arrival_rate);
  model.epsilon = min(Interval(spare - swing, spare + swing) / total_scale, least_speed);
  model.R = model.arrival_rate * model.C1 + (model.arrival_rate / least_scale + total_speed) / 2;
}

Precise enclose(const System& system, const Parameters& policy) {
  Precise model;
  model.arrival_rate = within_tolerance(system.arrival_rate, system);
  model.alpha = Interval(policy.alpha);
  for (std::size_t i = 0; i < system.size(); ++i) {
    model.servers.push_back(
        system.twin[i] < i ? model.servers[system.twin[i]]
                           : enclose_server(within_tolerance(system.rates[i], system), policy));
  }
  enclose_constants(system, model);
  return model;
}

}  // namespace

const Precise& Ladder::at(long bits) const {
  const int rung = std::countr_zero(static_cast<unsigned long>(bits));
  std::call_once(made_.at(rung), [&] {
    const Precision precision(bits);
    rungs_.at(rung) = std::make_unique<Precise>(enclose(system_, policy_));
  });
  return *rungs_.at(rung);
}

Truth Ladder::decide(const std::function<Truth(const Precise&)>& question, long first_bits,
                     long last_bits) const {
  Truth answer = Truth::unknown;
  for (long bits = first_bits; bits <= std::min(last_bits, most_bits_); bits *= 2) {
    const Precision precision(bits);
    answer = question(at(bits));
    if (answer != Truth::unknown) break;
  }
  return answer;
}

Model<Rough> Ladder::rough() const {
  const Precise& precise = at(128);
  Model<Rough> model{Rough(precise.arrival_rate), Rough(precise.alpha),   {},
                     Rough(precise.C1),           Rough(precise.epsilon), Rough(precise.R)};
  for (const Server<Interval>& server : precise.servers) {
    model.servers.push_back({Rough(server.rate), Rough(server.log_rate), Rough(server.scale),
                             Rough(server.speed), Rough(server.offset), Rough(server.log_weight),
                             Rough(server.step)});
  }
  return model;
}

Interval quadratic_drift(const Precise& model, const State& state) {
  return generator(model, state, weights_at(model, state), [&](std::size_t i, int d) {
    const std::int64_t moved = state[i] + d;  // at most 1e9 + 1, so its square fits
    return (moved * moved - state[i] * state[i]) / (2 * model.servers[i].scale);
  });
}

std::int64_t jobs(const State& state) {
  return std::accumulate(state.begin(), state.end(), std::int64_t{0});
}

}  // namespace checker
