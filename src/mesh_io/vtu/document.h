#pragma once

#include <filesystem>
#include <map>
#include <string>
#include <vector>

namespace mrock::vtu {

struct Tag {
  std::string name;
  std::size_t line = 0;
  std::map<std::string, std::string> attributes;
  std::string text; ///< without that of its children
  std::vector<Tag> children;

  /// The trimmed value of an attribute.
  [[nodiscard]] std::string_view get(const std::string &key, std::string_view absent = {}) const;

  [[nodiscard]] std::vector<const Tag *> all(std::string_view child_name) const;
};

/// One of VTK's XML files, which the constructor reads whole. It owns the tags and the appended
/// data that its functions refer to. Whatever is wrong with it throws InputError.
class Document {
public:
  explicit Document(const std::filesystem::path &path);

  [[nodiscard]] const Tag &root() const { return root_; }

  /// What follows the underscore in <AppendedData>. It need not be XML.
  [[nodiscard]] std::string_view appended() const { return appended_; }

  /// The one child of this name.
  [[nodiscard]] const Tag &child(const Tag &parent, std::string_view name) const;

  /// An attribute that must be a whole number, zero or more.
  [[nodiscard]] std::size_t count(const Tag &tag, const std::string &key) const;

  [[noreturn]] void fail(const Tag &tag, const std::string &message) const;

private:
  std::string source_;
  Tag root_;
  std::string appended_;
};

} // namespace mrock::vtu
