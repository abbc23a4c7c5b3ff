#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "model/ranges.hpp"
#include "model/yaml_tree.hpp"

namespace driftcert {

/// A named value of a system file. Each reading throws an InputError with its line and name.
struct Field {
  std::string name;
  int line = 1;
  const YamlNode* node = nullptr;

  [[noreturn]] void refuse(std::string_view cause) const;
  [[nodiscard]] std::string text() const;
  [[nodiscard]] Rational number(Allowed allowed) const;
  /// The entries of a list, named "NAME, ENTRY 1" and so on.
  [[nodiscard]] std::vector<Field> entries(std::string_view entry) const;
};

/// The fields of a map. Keys match in any letter case, and a repeated one is refused.
class Fields {
 public:
  explicit Fields(const Field& map);

  [[nodiscard]] std::optional<Field> find(const std::string& key) const;
  [[nodiscard]] Field required(const std::string& key) const;
  /// Refuses any other key within `max_edits` of a known one, and suggests the nearest.
  void allow_only(const std::vector<std::string>& known,
                  std::size_t max_edits = std::string::npos) const;

 private:
  Field map_;
  std::map<std::string, Field> fields_;
};

}  // namespace driftcert
