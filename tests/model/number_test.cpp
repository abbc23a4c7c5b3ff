#include "driftcert/number.hpp"

#include <catch2/catch.hpp>

#include "driftcert/error.hpp"

using namespace driftcert;
using Catch::Contains;

TEST_CASE("a number is exactly what is typed") {
  CHECK(parse_number("0.1") == Rational(1, 10));
  CHECK(parse_number("1e-7") == Rational(1, 10'000'000));
  CHECK(parse_number("1/3") == Rational(1, 3));
  CHECK(parse_number(" +2.50E+1 ") == 25);
  CHECK(parse_number("010") == 10);
  CHECK(parse_number("-.5") == Rational(-1, 2));
  CHECK(parse_number("\u22122.") == -2);
  CHECK(parse_number("1 / 0.7") == parse_number("3/2.1"));
  CHECK(parse_number("0.1") + parse_number("0.2") == parse_number("0.3"));
}

TEST_CASE("what is no number is refused with the cause") {
  const auto [text, cause] =
      GENERATE(table<std::string, std::string>({{"11,2", "comma"},
                                                {".inf", "finite"},
                                                {"-.INF", "finite"},
                                                {".nan", "finite"},
                                                {"1/0", "zero"},
                                                {"", "missing"},
                                                {"0x10", "not a number"},
                                                {"1_000", "not a number"},
                                                {"1 000", "not a number"},
                                                {"1e", "not a number"},
                                                {"1.2.3", "not a number"},
                                                {"1/2/3", "not a number"},
                                                {"1e-400000000", "limit"},
                                                {"1e301", "limit"},
                                                {"1e99999999999999999999999", "limit"},
                                                {std::string(1001, '1'), "limit"}}));
  CAPTURE(text);
  CHECK_THROWS_AS(parse_number(text), InputError);
  CHECK_THROWS_WITH(parse_number(text), Contains(cause));
}

TEST_CASE("a number's text is exact and plain") {
  const std::string text = GENERATE("0", "20", "0.85", "-0.5", "1/3", "-22/7", "1000000000",
                                    "0.0000001", "1.5e-20", "1e300", "0.29999999999999999999");
  CHECK(to_text(parse_number(text)) == text);
}

TEST_CASE("a list with decimal commas is refused, and any other is read") {
  CHECK(parse_numbers("1,2,3").size() == 3);
  CHECK(parse_numbers("[1, 2]").size() == 2);
  CHECK(parse_numbers("1.5,2, 3").size() == 3);
  CHECK_THROWS_WITH(parse_numbers("1,5, 2,5"), Contains("decimal comma"));
  CHECK_THROWS_WITH(parse_numbers("1,,2"), Contains("missing"));
}

TEST_CASE("a short decimal is the nearest one") {
  CHECK(to_text(short_decimal(0.74149, 3)) == "0.741");
  CHECK(to_text(short_decimal(-252.6, 3)) == "-253");
}
