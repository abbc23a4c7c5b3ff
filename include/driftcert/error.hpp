#pragma once

#include <stdexcept>

namespace driftcert {

/// Input that cannot be used: malformed, out of range, overloaded or past a limit.
/// The message names the cause and is meant for the user.
class InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// A file that could not be read or written. The message names the path and the cause.
class FileError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace driftcert
