#pragma once

#include <cvode/cvode.h>
#include <nvector/nvector_serial.h>

#include <span>

namespace mrock::bench {

inline std::span<double> values_of(N_Vector vector)
{
  return {N_VGetArrayPointer(vector), static_cast<std::size_t>(N_VGetLength(vector))};
}

} // namespace mrock::bench
