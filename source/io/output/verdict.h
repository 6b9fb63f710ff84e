#ifndef dg_dissipation_io_output_verdict_h
#define dg_dissipation_io_output_verdict_h

#include <optional>
#include <string>
#include <vector>

#include "io/output/checkpoint_header.h"

namespace DGDissipation::internal
{
  class Statistics;

  /// How much of a run's dissipation is the scheme's. doc/outputs.md defines each figure.
  struct Verdict
  {
    /// From the tables of @p record.
    Verdict(const RunRecord &record, double viscosity);

    struct Shares
    {
      double numerical, model, effective_reynolds_number;
    };

    /// The wave numbers up to which numerical dissipation stays below a part of the molecular.
    struct Scales
    {
      double                time;
      std::optional<double> one_percent, ten_percent;
    };

    double reynolds_number;

    /// At the peak of all dissipation, and integrated over time. Nothing if there was none.
    double                peak_time = 0;
    std::optional<Shares> at_peak, over_run;

    std::vector<Scales> scales;
  };

  /// The text of summary.json. @p statistics may be null.
  std::string
  summary_json(const Verdict &verdict, const Statistics *statistics);
} // namespace DGDissipation::internal

#endif
