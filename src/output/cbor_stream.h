#pragma once

#include "base/whole_state.h"

#include <nlohmann/json.hpp>

#include <istream>
#include <memory>

/// The parts of CBOR that a file needs whose lists are too long to hold. nlohmann's library reads
/// and writes only whole values, and does all the rest.
namespace mrock::cbor {

/// The start of a map with this many entries.
std::string map_head(std::size_t size);

std::string encoded(const nlohmann::json &value);
void write_list(const FieldStream &list, const std::function<void(std::string_view)> &write);

/// These read on from where the file stands. They throw nlohmann::json::exception or
/// std::invalid_argument if it has something else there.
std::size_t read_map_head(std::istream &file);
nlohmann::json read_value(std::istream &file);

/// Passes over a list of numbers, and returns the way to read it later.
FieldStream read_list(const std::shared_ptr<std::istream> &file);

} // namespace mrock::cbor
