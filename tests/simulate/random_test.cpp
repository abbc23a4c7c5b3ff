#include "simulate/chain/random.hpp"

#include <catch2/catch.hpp>

#include "simulate/chain/events.hpp"
#include "simulate/chain/histogram.hpp"

namespace driftcert::chain {

TEST_CASE("the generator gives the published xoshiro256+ sequence") {
  Random random{{1, 2, 3, 4}};
  for (const std::uint64_t word : {5ULL, 211106232532999ULL, 211106635186183ULL,
                                   9223759065350669058ULL, 9250833439874351877ULL}) {
    CHECK(random.next() == word);
  }
}

TEST_CASE("streams are 2^128 words apart", "[slow]") {
  // A step is linear over GF(2), so its matrix can be squared 128 times.
  using Bits = std::array<std::uint64_t, 4>;
  std::vector<Bits> columns(256);
  for (std::size_t bit = 0; bit < columns.size(); ++bit) {
    Random unit;
    unit.state[bit / 64] = 1ULL << bit % 64;
    unit.next();
    columns[bit] = unit.state;
  }
  const auto apply = [&](const Bits& bits) {
    Bits image{};
    for (std::size_t bit = 0; bit < 256; ++bit) {
      if ((bits[bit / 64] >> bit % 64 & 1) == 0) continue;
      for (std::size_t k = 0; k < 4; ++k) image[k] ^= columns[bit][k];
    }
    return image;
  };
  for (int squaring = 0; squaring < 128; ++squaring) {
    std::vector<Bits> squared(columns.size());
    std::ranges::transform(columns, squared.begin(), apply);
    columns = squared;
  }
  const std::vector<Streams> streams = make_streams(7, 2);
  CHECK(streams[0].choices.state == apply(streams[0].events.state));
  CHECK(streams[1].events.state == apply(streams[0].choices.state));
}

TEST_CASE("a lottery splits the words exactly, however uneven the odds") {
  const Rational sliver(1, mpz_class(1) << 62);
  const Lottery lottery({Rational(1, 4), sliver, Rational(3, 4) - sliver});
  constexpr std::uint64_t quarter = 1ULL << 62;
  CHECK(lottery.draw(0) == 0);
  CHECK(lottery.draw(quarter - 1) == 0);
  CHECK(lottery.draw(quarter) == 1);
  CHECK(lottery.draw(quarter + 3) == 1);
  CHECK(lottery.draw(quarter + 4) == 2);
  CHECK(lottery.draw(UINT64_MAX) == 2);
}

TEST_CASE("a histogram is exact for small totals and rounds large ones up by 0.1 % at most") {
  for (const std::uint64_t jobs :
       {0ULL, 2047ULL, 2048ULL, 4096ULL, 99'999ULL, 987'654'321'012ULL}) {
    Histogram histogram;
    histogram.add(jobs);
    const std::uint64_t top = Histogram::top_of(histogram.counts().size() - 1);
    CHECK(top >= jobs);
    CHECK(top <= (jobs < 2048 ? jobs : jobs + jobs / 1024));
  }
}

}  // namespace driftcert::chain
