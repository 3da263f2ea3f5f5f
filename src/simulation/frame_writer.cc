#include "simulation/frame_writer.h"

#include "mesh/duplicates.h"
#include "output/run_directory.h"
#include <fmt/format.h>

namespace mrock {

std::string FrameWriter::write(const std::filesystem::path &directory, std::size_t number,
                               std::vector<vtk::PointData> data)
{
  const Communicator &processes = domain_.processes;
  const auto piece = [&](int rank) -> std::filesystem::path {
    return file_name::frame(number, processes.count() > 1 ? fmt::format(".{}.vtu", rank) : ".vtu");
  };
  if (!writer_) {
    create_folder(directory / piece(0).parent_path());
    domain_.visit([&](const auto &mesh) {
      writer_.emplace(mesh, domain_.owned, phases_);
      duplicates_ = duplicate_vertices(mesh, domain_.owned, processes.rank(),
                                       [&](std::span<const double> own, std::vector<double> &all) {
                                         domain_.exchange.extend(own, all);
                                       });
    });
  }
  if (processes.count() > 1)
    data.push_back({vtk::duplicate_flag, duplicates_, true});
  writer_->write(directory / piece(processes.rank()), data);
  if (processes.count() == 1)
    return piece(0);

  processes.wait_for_all();
  std::string record = file_name::frame(number, ".pvtu");
  std::vector<std::string> pieces(processes.count());
  for (int rank = 0; rank < processes.count(); ++rank)
    pieces[rank] = piece(rank).filename();
  if (processes.is_first())
    write_atomically(directory / record, {vtk::parallel_record(pieces, data)});
  return record;
}

} // namespace mrock
