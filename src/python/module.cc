// mrock._core, which binds a Session. The package in python/mrock is what users see.

#include "input/parameter_reader.h"
#include "kernels/threads.h"
#include "mesh/shapes.h"
#include "mesh_io/gmsh/reader.h"
#include "output/file.h"
#include "output/progress.h"
#include "session/gathered_mesh.h"
#include "session/session.h"

#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include <mutex>

namespace py = pybind11;

namespace mrock {
namespace {

using Reals = py::array_t<double, py::array::c_style | py::array::forcecast>;

std::vector<double> copy_of(const Reals &values)
{
  return {values.data(), values.data() + values.size()};
}

/// It owns its values, and so outlives the simulation.
template <typename Value>
py::array_t<Value> array_of(const std::vector<Value> &values)
{
  return py::array_t<Value>(static_cast<py::ssize_t>(values.size()), values.data());
}

/// A Session for Python's threads: each call releases the GIL, and waits for any other.
class Guest {
public:
  Guest(const std::string &file, const std::optional<std::string> &text,
        const std::vector<std::string> &assignments, const Session::Constants &constants,
        const Session::Constants &fields, const std::optional<std::string> &gmsh,
        const std::vector<double> &line, std::optional<int> communicator, unsigned threads)
      : processes_(communicator ? Communicator::of_handle(*communicator) : Communicator()),
        threads_(threads > 0 ? std::min(threads, Threads::most)
                             : Threads::by_default(processes_.count()))
  {
    const py::gil_scoped_release release;
    const Threads team(threads_);
    Parameters parameters = text ? parse_parameters(*text, file) : read_parameters(file);
    for (const std::string &assignment : assignments)
      parameters.assign(assignment);
    Supplements supplements;
    for (const auto &[name, value] : fields)
      supplements.fields[name] = uniform_field(value);
    if (gmsh || !line.empty())
      supplements.mesh = std::make_shared<ImportedMesh>(gmsh ? parse_gmsh(*gmsh, "mesh")
                                                             : ImportedMesh{line_through(line)});
    session_.emplace(std::move(parameters), std::filesystem::path(file).stem(),
                     std::move(supplements), constants, processes_);
  }

  /// Calls work(session).
  template <typename Work>
  auto call(const Work &work)
  {
    const py::gil_scoped_release release;
    const std::lock_guard lock(mutex_);
    const Threads team(threads_);
    return work(*session_);
  }

  /// Lets Python handle its signals now and then. If a handler raises on one process, all stop.
  [[nodiscard]] Session::Poll poll() const
  {
    constexpr double seconds_between_polls = 0.05; // taking the GIL may take 5 ms
    return [processes = processes_, clock = Stopwatch()]() mutable {
      bool has_raised = false;
      if (clock.seconds() > seconds_between_polls) {
        const py::gil_scoped_acquire acquire;
        has_raised = PyErr_CheckSignals() != 0;
        clock = {};
      }
      if (!processes.any(has_raised))
        return;
      const py::gil_scoped_acquire acquire;
      if (!has_raised)
        PyErr_SetNone(PyExc_KeyboardInterrupt);
      throw py::error_already_set();
    };
  }

private:
  Communicator processes_;
  unsigned threads_;
  std::optional<Session> session_;
  std::mutex mutex_;
};

py::tuple solve(Guest &guest, const Session::Constants &constants,
                const std::optional<Reals> &times, const std::optional<std::string> &directory)
{
  const auto own_times = times ? std::optional(copy_of(*times)) : std::nullopt;
  const auto [result, notices] = guest.call([&](Session &session) {
    Session::Result own = session.solve(constants, own_times, directory, guest.poll());
    return std::pair(std::move(own), session.notices());
  });
  py::dict tables;
  for (const auto &[name, table] : result.tables)
    tables[name.c_str()] = py::make_tuple(table.columns, array_of(table.values));
  return py::make_tuple(tables, result.summary, notices);
}

/// Its dimension, and its points and cells as flat arrays.
py::tuple mesh(Guest &guest)
{
  const auto flatten = []<int dim>(const Mesh<dim> &whole) {
    std::vector<double> points;
    std::vector<std::int64_t> cells;
    for (const Point<dim> &point : whole.points)
      points.insert(points.end(), point.begin(), point.end());
    for (const Cell<dim> &cell : whole.cells)
      cells.insert(cells.end(), cell.vertices.begin(), cell.vertices.end());
    return py::make_tuple(dim, array_of(points), array_of(cells));
  };
  return std::visit(flatten, guest.call(std::mem_fn(&Session::mesh)));
}

/// A function of a Session whose arguments and result pybind11 converts by itself.
template <typename Result, typename... Arguments>
auto plain(Result (Session::*function)(Arguments...))
{
  return [function](Guest &guest, Arguments... arguments) {
    return guest.call([&](Session &session) { return (session.*function)(arguments...); });
  };
}

void raise(const char *kind, const std::exception &error)
{
  const std::string_view text = error.what(); // it may quote a file in any encoding
  const auto message = py::reinterpret_steal<py::object>(
      PyUnicode_DecodeUTF8(text.data(), std::ssize(text), "replace"));
  PyErr_SetObject(py::module_::import("mrock.errors").attr(kind).ptr(), message.ptr());
}

void translate(
    std::exception_ptr thrown) // NOLINT(performance-unnecessary-value-param): as pybind11 takes it
{
  try {
    std::rethrow_exception(std::move(thrown));
  } catch (const py::builtin_exception &) {
    throw;
  } catch (const InputError &error) {
    raise("InputError", error);
  } catch (const std::invalid_argument &error) {
    raise("InputError", error);
  } catch (const std::runtime_error &error) {
    raise("RunError", error);
  }
}

} // namespace
} // namespace mrock

PYBIND11_MODULE(_core, module)
{
  using namespace mrock;
  using Text = std::optional<std::string>;
  py::register_local_exception_translator(translate);
  module.attr("version") = MROCK_VERSION;
  py::class_<Guest>(module, "Session")
      .def(py::init<std::string, Text, std::vector<std::string>, Session::Constants,
                    Session::Constants, Text, std::vector<double>, std::optional<int>, unsigned>())
      .def("solve", solve)
      .def("mesh", mesh)
      .def("reset", plain(&Session::reset))
      .def("time", plain(&Session::time))
      .def("finished", plain(&Session::finished))
      .def("notices", plain(&Session::notices))
      .def("field_names", plain(&Session::field_names))
      .def("set_constant", plain(&Session::set_constant))
      .def("step",
           [](Guest &guest) { guest.call([&](Session &session) { session.step(guest.poll()); }); })
      .def("advance_to",
           [](Guest &guest, double t) {
             guest.call([&](Session &session) { session.advance_to(t, guest.poll()); });
           })
      .def("field",
           [](Guest &guest, const std::string &name) {
             return array_of(plain(&Session::field)(guest, name));
           })
      .def("set_field",
           [](Guest &guest, const std::string &name, const Reals &values) {
             plain (&Session::set_field)(guest, name, copy_of(values));
           })
      .def("evaluate", [](Guest &guest, const std::string &name,
                          const std::vector<std::vector<double>> &points) {
        return array_of(plain(&Session::evaluate)(guest, name, points));
      });
}
