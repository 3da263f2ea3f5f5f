#include "base/dealii_module.h"

#include "base/program_folder.h"

#include <dlfcn.h>

#include <stdexcept>

namespace mrock {
namespace {

void *load_module()
{
  std::error_code ignored;
  const std::filesystem::path installed = program_folder() / MROCK_MODULE_FROM_PROGRAMS;
  const std::filesystem::path file =
      std::filesystem::exists(installed, ignored) ? installed : MROCK_BUILT_MODULE;
  return dlopen(file.c_str(), RTLD_LAZY | RTLD_GLOBAL);
}

} // namespace

const void *find_in_dealii_module(const char *name)
{
  if (void *const module = load_module()) {
    if (const void *const table = dlsym(module, name))
      return table;
  }
  const char *const reason = dlerror();
  throw std::runtime_error(std::string("this run needs deal.II, which cannot be loaded: ") +
                           (reason != nullptr ? reason : name) + "\nBuild or install mrock again.");
}

} // namespace mrock
