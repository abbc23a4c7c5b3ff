#include "simulate/chain/random.hpp"

namespace driftcert::chain {
namespace {

/// SplitMix64, which the generator's authors prescribe for turning a seed into a state.
std::uint64_t split_mix(std::uint64_t& counter) {
  std::uint64_t word = counter += 0x9e3779b97f4a7c15;
  word = (word ^ word >> 30) * 0xbf58476d1ce4e5b9;
  word = (word ^ word >> 27) * 0x94d049bb133111eb;
  return word ^ word >> 31;
}

}  // namespace

void Random::jump() {
  // x^(2^128) modulo the characteristic polynomial of the generator, lowest coefficient first.
  constexpr std::array<std::uint64_t, 4> polynomial{0x180ec6d33cfd0aba, 0xd5a61266f0c9392c,
                                                    0xa9582618e03fc9aa, 0x39abdc4529b1661c};
  std::array<std::uint64_t, 4> sum{};
  for (const std::uint64_t coefficients : polynomial) {
    for (int bit = 0; bit < 64; ++bit, next()) {
      const std::uint64_t mask = -(coefficients >> bit & 1);
      for (std::size_t i = 0; i < sum.size(); ++i) sum[i] ^= state[i] & mask;
    }
  }
  state = sum;
}

std::vector<Streams> make_streams(std::uint64_t seed, std::size_t replications) {
  Random source;
  for (std::uint64_t& word : source.state) word = split_mix(seed);
  std::vector<Streams> streams(replications);
  for (Streams& replication : streams) {
    replication.events = source;
    source.jump();
    replication.choices = source;
    source.jump();
  }
  return streams;
}

}  // namespace driftcert::chain
