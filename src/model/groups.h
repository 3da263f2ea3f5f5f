#pragma once

#include "model/model.h"

namespace mrock {

/// The labels whose sets hold the group that an entry names. Throws InputError if there is none.
std::vector<Label> find_labels(const Setting<std::string> &wanted, const Labels &labels,
                               const char *kind);

/// For two entries that claim the same cells or faces, which `what` names.
InputError clash(const Place &later, const Place &earlier, const char *what);

} // namespace mrock
