#include "mesh_io/vtu/document.h"

#include "base/input_error.h"
#include "base/limits.h"
#include "base/text.h"

#include <expat.h>
#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <exception>
#include <memory>

namespace mrock::vtu {
namespace {

constexpr const char *not_vtk = "this is not one of VTK's XML files\n"
                                "save the frame as an unstructured grid, .vtu";

/// Builds the tree of tags, as far as the opening of <AppendedData>.
class TagParser {
public:
  explicit TagParser(std::string source) : source_(std::move(source))
  {
    if (!parser_)
      throw std::bad_alloc();
    XML_SetUserData(parser_.get(), this);
    XML_SetElementHandler(parser_.get(), handler<&TagParser::open>, handler<&TagParser::close>);
    XML_SetCharacterDataHandler(parser_.get(), handler<&TagParser::add_text>);
    XML_SetStartDoctypeDeclHandler(parser_.get(), handler<&TagParser::refuse_doctype>);
  }

  Tag parse(std::string_view text)
  {
    constexpr std::size_t chunk = 1 << 24; // Expat copies what it is given, and counts in int
    for (std::size_t at = 0; at <= text.size(); at += chunk) {
      const std::string_view part = text.substr(at, chunk);
      const XML_Status status = XML_Parse(parser_.get(), part.data(), static_cast<int>(part.size()),
                                          part.size() < chunk ? 1 : 0);
      if (error_)
        std::rethrow_exception(error_);
      if (appended_at_ != 0) // what follows need not be XML
        break;
      if (status != XML_STATUS_OK)
        refuse_syntax(text);
    }
    return std::move(top_.children.front());
  }

  /// The position behind the opening of <AppendedData>. Zero if there is none.
  [[nodiscard]] std::size_t appended_at() const { return appended_at_; }

private:
  /// Keeps exceptions from passing through expat, which may call again after it was stopped.
  template <auto action, typename... Arguments>
  static void handler(void *data, Arguments... arguments)
  {
    TagParser &self = *static_cast<TagParser *>(data);
    if (self.error_ || self.appended_at_ > 0)
      return;
    try {
      (self.*action)(arguments...);
    } catch (...) {
      self.error_ = std::current_exception();
    }
    if (self.error_ || self.appended_at_ > 0)
      XML_StopParser(self.parser_.get(), XML_FALSE);
  }

  void open(const char *name, const char **attributes)
  {
    // Far beyond the files of any run. They bound the stack and the memory that a bad one takes.
    constexpr std::size_t deepest = 32;
    constexpr std::size_t most = 20 * limits::frames;
    if (open_.size() == 1 && std::string_view(name) != "VTKFile")
      throw InputError({source_}, not_vtk);
    if (open_.size() > deepest || ++tag_count_ > most)
      fail(fmt::format("the limits are {} XML elements, nested {} deep", most, deepest));
    Tag &tag = open_.back()->children.emplace_back();
    tag.name = name;
    tag.line = XML_GetCurrentLineNumber(parser_.get());
    for (; *attributes != nullptr; attributes += 2)
      tag.attributes[attributes[0]] = attributes[1];
    if (open_.size() == 2 && tag.name == "AppendedData")
      appended_at_ =
          XML_GetCurrentByteIndex(parser_.get()) + XML_GetCurrentByteCount(parser_.get());
    open_.push_back(&tag);
  }

  void close(const char *) { open_.pop_back(); }

  void add_text(const char *text, int size) { open_.back()->text.append(text, size); }

  void refuse_doctype(const char *, const char *, const char *, int) const
  {
    fail("a DOCTYPE is not allowed, and VTK's files have none");
  }

  [[noreturn]] void refuse_syntax(std::string_view text) const
  {
    if (top_.children.empty() && !text.starts_with('<'))
      throw InputError({source_}, not_vtk);
    if (text.find("</VTKFile>") == std::string_view::npos)
      fail("the file is cut off: it does not end with </VTKFile>");
    fail(fmt::format("the XML is damaged: {}", XML_ErrorString(XML_GetErrorCode(parser_.get()))));
  }

  [[noreturn]] void fail(const std::string &message) const
  {
    throw InputError({source_, XML_GetCurrentLineNumber(parser_.get())}, message);
  }

  std::string source_;
  std::unique_ptr<XML_ParserStruct, decltype(&XML_ParserFree)> parser_{XML_ParserCreate("UTF-8"),
                                                                       XML_ParserFree};
  Tag top_;
  std::vector<Tag *> open_{&top_};
  std::size_t tag_count_ = 0;
  std::size_t appended_at_ = 0;
  std::exception_ptr error_;
};

} // namespace

std::string_view Tag::get(const std::string &key, std::string_view absent) const
{
  const auto found = attributes.find(key);
  return found == attributes.end() ? absent : trim(found->second);
}

std::vector<const Tag *> Tag::all(std::string_view child_name) const
{
  std::vector<const Tag *> found;
  for (const Tag &child : children)
    if (child.name == child_name)
      found.push_back(&child);
  return found;
}

Document::Document(const std::filesystem::path &path) : source_(path.string())
{
  std::string bytes = narrow_text(read_file(path, limits::mesh_file_bytes));
  if (trim(bytes).empty())
    throw InputError({source_}, "the file is empty");
  if (bytes.find("<AppendedData") == std::string::npos)
    bytes = as_utf8(bytes);
  const std::string_view text = trim(bytes);
  TagParser parser(source_);
  root_ = parser.parse(text);
  if (parser.appended_at() == 0)
    return;

  const std::string_view rest = trim(text.substr(parser.appended_at()));
  const std::size_t end = rest.rfind("</AppendedData>");
  if (end == std::string_view::npos || rest.find("</VTKFile>", end) == std::string_view::npos)
    fail(root_.children.back(), "the file is cut off in its appended data");
  if (rest.starts_with('_')) {
    bytes.erase(0, rest.data() + 1 - bytes.data());
    bytes.resize(end - 1);
    appended_ = std::move(bytes);
  } else if (end > 0) {
    fail(root_.children.back(), "the appended data do not begin with an underscore");
  }
}

const Tag &Document::child(const Tag &parent, std::string_view name) const
{
  const std::vector<const Tag *> found = parent.all(name);
  if (found.size() != 1)
    fail(parent, fmt::format("<{}> needs one <{}>, but has {}", parent.name, name, found.size()));
  return *found.front();
}

std::size_t Document::count(const Tag &tag, const std::string &key) const
{
  const std::string_view text = tag.get(key, "");
  std::size_t value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (error != std::errc() || end != text.data() + text.size())
    fail(tag, fmt::format("{} of <{}> must be a count, not {}", key, tag.name, quote(text)));
  return value;
}

void Document::fail(const Tag &tag, const std::string &message) const
{
  throw InputError({source_, tag.line}, message);
}

} // namespace mrock::vtu
