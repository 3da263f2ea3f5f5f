#include "base/dealii_module.h"

#include "base/program_folder.h"

#include <dlfcn.h>

#include <stdexcept>

namespace mrock {
namespace {

void *load_module()
{
  std::error_code ignored;
  for (const char *place : {MROCK_MODULE_FROM_PROGRAMS, "libmrock_dealii.so"})
    if (const std::filesystem::path file = program_folder() / place;
        std::filesystem::exists(file, ignored))
      return dlopen(file.c_str(), RTLD_LAZY | RTLD_GLOBAL);
  return dlopen(MROCK_BUILT_MODULE, RTLD_LAZY | RTLD_GLOBAL);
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
