#include "budget/spectral_budget.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "base/collective.h"
#include "budget/fourier_axis.h"

namespace DGDissipation::internal
{
  namespace
  {
    /**
     * Transforms one velocity component of several fields, of which the first is u. For one wave
     * along x, what is left of a field is a plane of nodes. Each rank in turn gets those of a wave,
     * transforms them, and adds the products with u to its shells.
     */
    class ShellSums
    {
    public:
      ShellSums(const Lattice                          &lattice,
                const std::vector<const NodalVector *> &fields,
                const unsigned int                      component,
                const double                            highest)
        : lattice(lattice)
        , fields(fields)
        , component(component)
        , highest(highest)
        , n_nodes(lattice.space.n_nodes_1d())
      {
        for (unsigned int d = 0; d < 3; ++d)
          axes.push_back(d < lattice.dim ?
                           FourierAxis(lattice.axes[d], d == component, n_nodes, highest) :
                           FourierAxis());
        plane_size = axes[1].coefficients.n() * axes[2].coefficients.n();
      }

      /// Calls add(wave number, field, product of its coefficient and that of u) on some rank.
      template <typename Function>
      void
      for_each_mode(const Function &add) const
      {
        const MPI_Comm    communicator = lattice.communicator;
        const bool        is_alone     = is_serial(communicator);
        const std::size_t rank =
          is_alone ? 0 : dealii::Utilities::MPI::this_mpi_process(communicator);
        const std::size_t n_ranks =
          is_alone ? 1 : dealii::Utilities::MPI::n_mpi_processes(communicator);
        const std::size_t n_waves = axes[0].wavenumbers.size();
        if (plane_size == 0)
          return;

        std::vector<double> values(lattice.cells.size() * fields.size() * lattice.nodes_per_cell());
        double             *next = values.data();
        for (const Lattice::Cell &cell : lattice.cells)
          for (const NodalVector *field : fields)
            lattice.read(
              cell, *field, component, std::exchange(next, next + lattice.nodes_per_cell()));

        std::vector<double> own(fields.size() * plane_size);
        for (std::size_t first = 0; first < n_waves; first += n_ranks)
          {
            for (std::size_t wave = first; wave < std::min(first + n_ranks, n_waves); ++wave)
              if (is_alone)
                own = planes_of(wave, values.data());
              else
                MPI_Reduce(planes_of(wave, values.data()).data(),
                           own.data(),
                           static_cast<int>(own.size()),
                           MPI_DOUBLE,
                           MPI_SUM,
                           static_cast<int>(wave - first),
                           communicator);
            if (first + rank < n_waves)
              transform_planes(axes[0].wavenumbers[first + rank], own, add);
          }
      }

    private:
      /// What the cells of this rank add to them. Their values start at @p line, by cell and by
      /// field.
      std::vector<double>
      planes_of(const std::size_t wave, const double *line) const
      {
        const std::size_t row = axes[1].coefficients.n();

        std::vector<double> planes(fields.size() * plane_size);
        for (const Lattice::Cell &cell : lattice.cells)
          {
            const auto [x, y, z]  = cell.position;
            const double *factors = &axes[0].coefficients(wave, x * n_nodes);
            for (std::size_t f = 0; f < fields.size(); ++f)
              for (std::size_t k = 0; k < (lattice.dim == 3 ? n_nodes : 1); ++k)
                for (std::size_t j = 0; j < n_nodes; ++j, line += n_nodes)
                  planes[f * plane_size + (z * n_nodes + k) * row + y * n_nodes + j] +=
                    std::inner_product(line, line + n_nodes, factors, 0.);
          }
        return planes;
      }

      template <typename Function>
      void
      transform_planes(const double               along_x,
                       const std::vector<double> &planes,
                       const Function            &add) const
      {
        using Matrix       = dealii::FullMatrix<double>;
        const double reach = std::sqrt(highest * highest - along_x * along_x);
        const Matrix in_y = axes[1].up_to(reach), in_z = axes[2].up_to(reach);
        if (in_y.empty() || in_z.empty())
          return;

        Matrix half_way(in_z.n(), in_y.m()), modes(in_z.m(), in_y.m()), of_velocity;
        for (std::size_t f = 0; f < fields.size(); ++f)
          {
            Matrix(in_z.n(), in_y.n(), &planes[f * plane_size]).mTmult(half_way, in_y);
            in_z.mmult(modes, half_way);
            if (f == 0)
              of_velocity = modes;
            for (std::size_t k = 0; k < modes.m(); ++k)
              for (std::size_t j = 0; j < modes.n(); ++j)
                {
                  const double y = axes[1].wavenumbers[j], z = axes[2].wavenumbers[k];
                  add(std::sqrt(along_x * along_x + y * y + z * z),
                      f,
                      of_velocity(k, j) * modes(k, j));
                }
          }
      }

      const Lattice                          &lattice;
      const std::vector<const NodalVector *> &fields;
      const unsigned int                      component;
      const double                            highest;
      const std::size_t                       n_nodes;
      std::vector<FourierAxis>                axes;
      std::size_t                             plane_size = 0;
    };

    /**
     * The width of the shells and their number. They reach 2 pi (k+1) / h, but very flat cells or
     * boxes would make the transforms along their long edges huge.
     */
    std::pair<double, std::size_t>
    choose_shells(const Lattice &lattice, const double shell_width)
    {
      std::vector<double> sizes, lowest;
      for (unsigned int d = 0; d < lattice.dim; ++d)
        {
          sizes.push_back(lattice.axes[d].length() / lattice.axes[d].n_cells());
          lowest.push_back(FourierAxis::lowest_wavenumber(lattice.axes[d]));
        }
      const auto [shortest, longest] = std::minmax_element(sizes.begin(), sizes.end());
      const double reach =
        2 * M_PI * (lattice.space.degree + 1) / std::max(*shortest, *longest / 4);
      const double width = shell_width > 0 ?
                             shell_width :
                             std::max(*std::min_element(lowest.begin(), lowest.end()), reach / 1e4);
      return {width, 1 + static_cast<std::size_t>(std::ceil(reach / width * (1 - 1e-6)))};
    }
  } // namespace


  void
  check_waves_fit(const Lattice &lattice)
  {
    if (lattice.is_mapped)
      throw InputError("The budget by wave number needs a box of bricks, but a cell is curved, or "
                       "its edges do not run along the coordinates.");
    for (unsigned int d = 0; d < lattice.dim; ++d)
      {
        const LatticeAxis &axis   = lattice.axes[d];
        const auto         refuse = [&](const std::string &need) {
          throw InputError("The budget by wave number needs " + need + " along " + "xyz"[d] + ".");
        };
        if (!axis.has_equal_cells())
          refuse("equal cells, but they are graded");
        if (!axis.is_periodic && !axis.has_two_walls(BoundaryType::free_slip))
          refuse("periodic or free-slip sides, but has others");
      }
  }


  SpectralBudget
  compute_spectral_budget(const Lattice                &lattice,
                          const double                  time,
                          const NodalVector            &u,
                          const double                  energy,
                          const double                  viscosity,
                          const std::vector<TermField> &terms,
                          const double                  shell_width)
  {
    const auto [width, n_shells] = choose_shells(lattice, shell_width);

    // The columns are the energy, the molecular dissipation and the terms.
    SpectralBudget                   budget{{{"time", "wavenumber", "energy", "molecular"}},
                          {{"time", "wavenumber", "energy"}}};
    std::vector<double>              totals{energy, 0};
    std::vector<const NodalVector *> fields{&u};
    std::vector<std::size_t>         column_of_field{0};
    for (const TermField &term : terms)
      {
        if (term.values.size() > 0)
          {
            fields.push_back(&term.values);
            column_of_field.push_back(totals.size());
          }
        totals.push_back(term.total);
        budget.shells.names.push_back(term.name);
        budget.remainder.names.push_back(term.name);
      }

    std::vector<double> sums(n_shells * totals.size());
    const auto          add =
      [&, width = width](const double wavenumber, const std::size_t field, const double product) {
        // Half way between two shells, round-off in the vertices must not choose.
        const std::size_t start = std::lround(wavenumber / width * (1 + 1e-12)) * totals.size();
        if (start >= sums.size())
          return;
        sums[start + column_of_field[field]] += field == 0 ? product / 2 : product;
        if (field == 0)
          sums[start + 1] += viscosity * wavenumber * wavenumber * product;
      };
    for (unsigned int component = 0; component < lattice.dim; ++component)
      ShellSums(lattice, fields, component, (n_shells - 0.5) * width).for_each_mode(add);
    sums = summed_over_ranks(sums, lattice.communicator);

    for (std::size_t shell = 0; shell < n_shells; ++shell)
      {
        std::vector<double> row{time, shell * width};
        for (std::size_t column = 0; column < totals.size(); ++column)
          {
            const double sum = sums[shell * totals.size() + column];
            row.push_back(sum / width);
            totals[column] -= sum;
          }
        budget.shells.rows.push_back(row);
      }
    budget.remainder.rows = {{time, (n_shells - 1) * width, totals[0]}};
    budget.remainder.rows[0].insert(
      budget.remainder.rows[0].end(), totals.begin() + 2, totals.end());
    return budget;
  }


  CsvTable
  average_shells(const CsvTable &shells, const double start)
  {
    // The rows of one time are a sample.
    BatchMeans          averages;
    std::vector<double> sample, wavenumbers, earlier;
    for (std::size_t i = 0; i < shells.rows.size(); ++i)
      {
        const std::vector<double> &row = shells.rows[i];
        wavenumbers.push_back(row[1]);
        sample.insert(sample.end(), row.begin() + 2, row.end());
        if (i + 1 < shells.rows.size() && shells.rows[i + 1][0] == row[0])
          continue;
        if (wavenumbers != earlier)
          averages = {};
        if (row[0] >= start * (1 - 1e-12))
          averages.add(row[0], sample);
        earlier = std::exchange(wavenumbers, {});
        sample.clear();
      }
    if (averages.batches.empty())
      return {};

    CsvTable result{{"start", "end"}};
    result.names.insert(result.names.end(), shells.names.begin() + 1, shells.names.end());
    const std::vector<Estimate> means =
      averages.estimate([](const std::vector<double> &all) { return all; });
    if (means[0].error)
      result.names.emplace_back("energy_error");
    for (std::size_t shell = 0, n = shells.names.size() - 2; shell < earlier.size(); ++shell)
      {
        std::vector<double> &row = result.rows.emplace_back(
          std::vector{averages.first_time, averages.last_time, earlier[shell]});
        for (std::size_t c = 0; c < n; ++c)
          row.push_back(means[shell * n + c].value);
        if (const std::optional<double> error = means[shell * n].error)
          row.push_back(*error);
      }
    return result;
  }


  void
  SpectralBudget::write(BudgetRecord &record, const ResultFolder &folder) const
  {
    const auto add = [&](const char *file, std::string &contents, const CsvTable &table) {
      folder.append(file, contents, (contents.empty() ? table.header() : "") + table.lines());
    };
    add(ResultFolder::spectral_budgets, record.spectral_budgets, shells);
    add(ResultFolder::spectral_remainders, record.spectral_remainders, remainder);
  }
} // namespace DGDissipation::internal
