#include "model/setting.h"

namespace mrock {

void require_file(const std::filesystem::path &path, const Place &place)
{
  if (std::error_code ignored; !std::filesystem::exists(path, ignored))
    throw place.error("there is no file " + path.string() +
                      "\nA path in a parameter file is relative to that file, and one in "
                      "--set to the working directory.");
}

} // namespace mrock
