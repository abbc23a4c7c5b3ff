#pragma once

#include <filesystem>
#include <string>

namespace checker {

/// The bytes of a certificate file; "-" is standard input. Throws Unusable past 64 MiB.
std::string read_bytes(const std::filesystem::path& path);

/// The UTF-8 form of text saved as UTF-8 or UTF-16, with or without a byte-order mark.
std::string to_utf8(std::string bytes);

}  // namespace checker
