#include "prove/constants.hpp"

#include "driftcert/certify.hpp"
#include "prove/rounding.hpp"

namespace driftcert {
namespace {

Range fold(const EnclosedSystem& system, Range EnclosedServer::*field,
           Range (*operation)(const Range&, const Range&)) {
  Range result = system.servers.front().*field;
  for (std::size_t i = 1; i < system.servers.size(); ++i) {
    result = operation(result, system.servers[i].*field);
  }
  return result;
}

}  // namespace

Range softmax_constant(const EnclosedSystem& system) {
  Range correction = 2 * system.correction_bound;
  if (system.servers.size() == 1) return correction;
  return log(Ball(std::ssize(system.servers))) / system.alpha + correction +
         (fold(system, &EnclosedServer::offset, max) - fold(system, &EnclosedServer::offset, min));
}

Range drift_slope(const EnclosedSystem& system) {
  return min(system.spare_capacity / fold(system, &EnclosedServer::scale, operator+),
             fold(system, &EnclosedServer::scaled_rate, min));
}

Range departure_variation(const EnclosedSystem& system) {
  return fold(system, &EnclosedServer::scaled_rate, operator+) / Ball(2);
}

Range drift_constant(const EnclosedSystem& system) {
  return system.arrival_rate * softmax_constant(system) +
         system.arrival_rate / (Ball(2) * fold(system, &EnclosedServer::scale, min)) +
         departure_variation(system);
}

ConstantsClaim prove_constants(const System& system, int digits, const Rational& tolerance) {
  require_valid_family(system, tolerance);
  return refine(digits, [&](const Rounding& round) {
    const EnclosedSystem enclosed(system, tolerance);
    const bool no_choice = system.size() == 1 && enclosed.correction_bound.sign() != Sign::positive;
    return ConstantsClaim{no_choice ? Bracket{"0", "0"} : round.bracket(softmax_constant(enclosed)),
                          round.bracket(drift_slope(enclosed)),
                          round.bracket(drift_constant(enclosed))};
  });
}

}  // namespace driftcert
