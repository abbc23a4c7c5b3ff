#include "report/escape.hpp"

#include <fmt/core.h>
#include <boost/locale/utf.hpp>

#include <iterator>
#include <map>

namespace driftcert::report {
namespace {

using Utf8 = boost::locale::utf::utf_traits<char>;

std::u32string printable_characters(std::string_view text) {
  std::u32string characters;
  for (const char* next = text.begin(); next != text.end();) {
    const char* start = next;
    char32_t character = Utf8::decode(next, text.end());
    if (character > 0x10FFFF) next = start + 1;
    if (character == '\n' || character == '\t') character = ' ';
    const bool control = character < ' ' || (character >= 0x7F && character < 0xA0);
    const bool illegal = character > 0x10FFFF || character == 0xFFFE || character == 0xFFFF;
    characters += control || illegal ? U'\uFFFD' : character;
  }
  return characters;
}

template <typename Otherwise>
std::string substituted(std::string_view text, const std::map<char32_t, const char*>& substitutes,
                        Otherwise otherwise) {
  std::string result;
  for (const char32_t character : printable_characters(text)) {
    const auto found = substitutes.find(character);
    result += found == substitutes.end() ? otherwise(character) : found->second;
  }
  return result;
}

std::string utf8(char32_t character) {
  std::string bytes;
  Utf8::encode(character, std::back_inserter(bytes));
  return bytes;
}

}  // namespace

std::string escape_markup(std::string_view text) {
  static const std::map<char32_t, const char*> entities{
      {'&', "&amp;"}, {'<', "&lt;"}, {'>', "&gt;"}, {'"', "&quot;"}, {'\'', "&#39;"}};
  return substituted(text, entities, utf8);
}

std::string escape_latex(std::string_view text) {
  // The braces around [ and * keep them from being read as part of the \\ that ends the last row.
  // clang-format off
  static const std::map<char32_t, const char*> commands{
      {'\\', R"(\textbackslash{})"}, {'~', R"(\textasciitilde{})"}, {'^', R"(\textasciicircum{})"},
      {'{', R"(\{)"}, {'}', R"(\})"}, {'$', R"(\$)"}, {'&', R"(\&)"}, {'#', R"(\#)"},
      {'%', R"(\%)"}, {'_', R"(\_)"}, {'<', "$<$"}, {'>', "$>$"}, {'|', "$|$"}, {'[', "{[}"},
      {']', "{]}"}, {'*', "{*}"}, {U'α', R"($\alpha$)"}, {U'β', R"($\beta$)"},
      {U'γ', R"($\gamma$)"}, {U'δ', R"($\delta$)"}, {U'ε', R"($\varepsilon$)"},
      {U'λ', R"($\lambda$)"}, {U'μ', R"($\mu$)"}, {U'ρ', R"($\rho$)"}, {U'≤', R"($\le$)"},
      {U'≥', R"($\ge$)"}, {U'±', R"($\pm$)"}, {U'−', "$-$"}, {U'₁', "$_1$"}, {U'…', R"(\dots{})"},
      {U'–', "--"}};
  // clang-format on
  return substituted(text, commands, [](char32_t character) {
    return character < 0x80 ? utf8(character) : fmt::format("(U+{:04X})", unsigned{character});
  });
}

std::string shortened(std::string_view text, std::size_t length) {
  std::u32string characters = printable_characters(text);
  if (characters.size() > length) {
    characters.resize(length);
    characters.back() = U'…';
  }
  std::string result;
  for (const char32_t character : characters) result += utf8(character);
  return result;
}

std::size_t character_count(std::string_view text) { return printable_characters(text).size(); }

}  // namespace driftcert::report
