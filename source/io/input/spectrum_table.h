#ifndef dg_dissipation_io_input_spectrum_table_h
#define dg_dissipation_io_input_spectrum_table_h

#include <string>
#include <vector>

namespace DGDissipation::internal
{
  /**
   * An energy spectrum from a NumberTable. Between the rows it is a power law, or linear beside a
   * zero. It falls as k^4 below the first, and is zero beyond the last.
   */
  class SpectrumTable
  {
  public:
    /**
     * Takes the columns that are named as k and E, or else the first two. Of a table with a column
     * of times it takes the last one. Throws InputError with the line and the cause.
     */
    SpectrumTable(const std::string &bytes, const std::string &name);

    double
    operator()(double k) const;

    /// What was taken, for the user to check.
    std::string summary;

  private:
    std::vector<double> wavenumbers, energies;
  };
} // namespace DGDissipation::internal

#endif
