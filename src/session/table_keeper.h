#pragma once

#include "session/session.h"

namespace mrock {

/// Keeps the rows of a run in memory, and passes all that it hears on to another listener. It
/// listens for as long as it lives.
class TableKeeper final : public Listener {
public:
  /// Both must outlive this. The second may be null.
  TableKeeper(Simulation &simulation, Listener *next) : simulation_(simulation), next_(next)
  {
    for (const auto &[name, columns] : simulation.problem().table_columns())
      tables[name].columns = columns;
    simulation.set_listener(this);
  }
  TableKeeper(const TableKeeper &) = delete;
  ~TableKeeper() override { simulation_.set_listener(next_); }

  void on_step(const StepReport &step) override
  {
    if (next_ != nullptr)
      next_->on_step(step);
  }

  void on_sample(const Sample &sample) override
  {
    for (const auto &[name, row] : sample.rows) {
      std::vector<double> &values = tables[name].values;
      values.push_back(sample.t);
      values.insert(values.end(), row.begin(), row.end());
    }
    if (next_ != nullptr)
      next_->on_sample(sample);
  }

  void on_new_pass() override
  {
    for (auto &[name, table] : tables)
      table.values.clear();
    if (next_ != nullptr)
      next_->on_new_pass();
  }

  std::map<std::string, Session::Table> tables;

private:
  Simulation &simulation_;
  Listener *next_;
};

} // namespace mrock
