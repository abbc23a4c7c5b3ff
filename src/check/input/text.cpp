#include "text.hpp"

#include <array>
#include <cerrno>
#include <cstdio>
#include <memory>
#include <system_error>

#include "../outcome.hpp"

namespace checker {
namespace {

void append_utf8(std::string& text, unsigned code) {
  const int tail = code < 0x80 ? 0 : code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
  constexpr std::array<unsigned, 4> lead{0x00, 0xc0, 0xe0, 0xf0};
  text += static_cast<char>(lead.at(tail) | code >> 6 * tail);
  for (int i = tail; i-- > 0;) text += static_cast<char>(0x80 | (code >> 6 * i & 0x3f));
}

/// An unpaired surrogate becomes invalid UTF-8, which the JSON parser refuses.
std::string from_utf16(const std::string& bytes, bool big_endian) {
  expect(bytes.size() % 2 == 0, "", "the UTF-16 text is cut short");
  const auto unit = [&](std::size_t at) {
    const unsigned first = static_cast<unsigned char>(bytes[at]);
    const unsigned second = static_cast<unsigned char>(bytes[at + 1]);
    return big_endian ? first << 8 | second : second << 8 | first;
  };
  std::string text;
  text.reserve(bytes.size() / 2 * 3);
  for (std::size_t at = 0; at + 1 < bytes.size(); at += 2) {
    unsigned code = unit(at);
    if (code >> 10 == 0x36 && at + 3 < bytes.size() && unit(at + 2) >> 10 == 0x37) {
      at += 2;
      code = 0x10000 + ((code & 0x3ff) << 10 | (unit(at) & 0x3ff));
    }
    append_utf8(text, code);
  }
  return text;
}

}  // namespace

std::string read_bytes(const std::filesystem::path& path) {
  constexpr std::size_t limit = std::size_t{64} << 20;
  const auto close = [](std::FILE* file) { return file == stdin ? 0 : std::fclose(file); };
  const std::unique_ptr<std::FILE, decltype(close)> file(
      path == "-" ? stdin : std::fopen(path.c_str(), "rb"), close);
  if (!file) throw Unusable("cannot be opened: " + std::generic_category().message(errno));
  std::string bytes;
  std::array<char, 1 << 16> block{};
  while (const std::size_t size = std::fread(block.data(), 1, block.size(), file.get())) {
    expect(bytes.size() + size <= limit, "", "the file is past the limit of 64 MiB");
    bytes.append(block.data(), size);
  }
  if (std::ferror(file.get()) != 0) {
    throw Unusable("cannot be read: " + std::generic_category().message(errno));
  }
  return bytes;
}

std::string to_utf8(std::string bytes) {
  // JSON starts with an ASCII character, so without a mark a zero byte gives UTF-16 away.
  if (bytes.size() >= 2) {
    const bool big_endian = bytes.starts_with("\xfe\xff") || bytes[0] == 0;
    if (big_endian || bytes.starts_with("\xff\xfe") || bytes[1] == 0) {
      bytes = from_utf16(bytes, big_endian);
    }
  }
  if (bytes.starts_with("\xef\xbb\xbf")) bytes.erase(0, 3);
  return bytes;
}

}  // namespace checker
