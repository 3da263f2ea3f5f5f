#include "base/program_folder.h"

#include <dlfcn.h>
#include <link.h>

namespace mrock {

std::filesystem::path program_folder()
{
  Dl_info symbol{};
  link_map *file = nullptr;
  static const char in_this_file = 0;
  dladdr1(&in_this_file, &symbol, reinterpret_cast<void **>(&file), RTLD_DL_LINKMAP);
  const bool is_module = file != nullptr && file->l_name[0] != 0;
  std::error_code ignored;
  return std::filesystem::canonical(is_module ? file->l_name : "/proc/self/exe", ignored)
      .parent_path();
}

} // namespace mrock
