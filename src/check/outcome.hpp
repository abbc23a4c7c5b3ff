#pragma once

#include <cstdint>
#include <stdexcept>
#include <string>
#include <string_view>

// The two ways in which a certificate fails. Every condition that the checker imposes is a call
// of require or of expect.

namespace checker {

/// What rounded arithmetic can say of a statement. The order makes std::min a conjunction.
enum class Truth { no, unknown, yes };

/// A claim is false, or the certificate does not prove it: exit 1.
struct Rejected : std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// The input is malformed, out of range or past a limit: exit 2.
struct Unusable : std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// Throws Rejected unless the statement was proved.
void require(Truth truth, const std::string& statement);
void require(bool truth, const std::string& statement);

/// Throws Unusable, with the place in the document if there is one.
[[noreturn]] void refuse(std::string_view where, std::string_view complaint);

/// Throws Unusable unless the condition holds.
inline void expect(bool condition, std::string_view where, std::string_view complaint) {
  if (!condition) refuse(where, complaint);
}

/// Foreign text as valid UTF-8 that cannot move the cursor, end the line or reorder it.
std::string printable(std::string_view text);

/// The same, cut short with "..." past `length` bytes.
std::string excerpt(std::string_view text, std::size_t length = 48);

/// "1 state", "1,234 states".
std::string counted(std::int64_t count, const std::string& noun);

}  // namespace checker
