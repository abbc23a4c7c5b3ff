#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace driftcert {

/// The text without the spaces, tabs and no-break spaces around it.
std::string_view trimmed(std::string_view text);

/// A key or a name as it is matched: trimmed, in lower case, with "_" for "-" and " ".
std::string folded(std::string_view text);

bool is_utf8(std::string_view text);

/// User text made fit for one line of a terminal: shortened, with "?" for control characters.
std::string printable(std::string_view text, std::size_t max_bytes = 60);

/// The number of single-character edits that turn one word into the other.
std::size_t edit_distance(std::string_view from, std::string_view to);

/// The known word that takes the fewest edits to reach. `known` must not be empty.
std::string nearest_word(std::string_view word, const std::vector<std::string>& known);

}  // namespace driftcert
