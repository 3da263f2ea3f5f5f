#pragma once

#include <string>
#include <vector>

namespace mrock {

struct ParameterDeclaration {
  std::string_view name;
  std::string default_value;
  std::string description;
  bool is_path = false;
};

struct SectionDeclaration {
  std::string_view name; ///< empty for the top level
  std::string_view description;
  std::vector<ParameterDeclaration> parameters;
  bool takes_label = false;   ///< as in "subsection Material steel"
  bool takes_species = false; ///< after the name of an entry, as in "set Value A"
};

/// Every parameter, in the order in which they are printed. The top level comes first.
const std::vector<SectionDeclaration> &declarations();

} // namespace mrock
