#include "io/output/spectral_budget.h"

#include <deal.II/base/mpi.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "io/output/fourier_axis.h"
#include "io/output/time_series.h"
#include "io/text.h"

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
      ShellSums(const FlowState                   &state,
                const std::vector<const double *> &fields,
                const unsigned int                 component,
                const double                       highest,
                const Parameters                  &parameters)
        : state(state)
        , fields(fields)
        , component(component)
        , highest(highest)
        , parameters(parameters)
        , n_nodes(parameters.scheme.velocity_degree() + 1)
      {
        for (unsigned int d = 0; d < 3; ++d)
          axes.push_back(d < parameters.dim ?
                           FourierAxis(parameters.mesh.axis(d), d == component, n_nodes, highest) :
                           FourierAxis());
        plane_size = axes[1].coefficients.n() * axes[2].coefficients.n();
      }

      /// Calls add(wave number, field, product of its coefficient and that of u) on some rank.
      template <typename Function>
      void
      for_each_mode(MPI_Comm communicator, const Function &add) const
      {
        const std::size_t rank    = dealii::Utilities::MPI::this_mpi_process(communicator);
        const std::size_t n_ranks = dealii::Utilities::MPI::n_mpi_processes(communicator);
        const std::size_t n_waves = axes[0].wavenumbers.size();

        if (plane_size == 0)
          return;

        std::vector<double> own(fields.size() * plane_size);
        for (std::size_t first = 0; first < n_waves; first += n_ranks)
          {
            for (std::size_t wave = first; wave < std::min(first + n_ranks, n_waves); ++wave)
              MPI_Reduce(planes_of(wave).data(),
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
      /// What the cells of this rank add to them.
      std::vector<double>
      planes_of(const std::size_t wave) const
      {
        const unsigned int dim     = parameters.dim;
        const std::size_t  n_lines = state.values_per_cell / dim / n_nodes,
                          row      = axes[1].coefficients.n();
        const double scale         = parameters.scheme.method == Method::dg ?
                                       1 :
                                       1 / parameters.mesh.face_area(dim, {}, component);

        std::vector<double> planes(fields.size() * plane_size);
        for (std::size_t c = 0; c < state.cell_indices.size(); ++c)
          {
            const auto [x, y, z]  = parameters.mesh.position_of(state.cell_indices[c]);
            const double *factors = &axes[0].coefficients(wave, x * n_nodes);
            for (std::size_t f = 0; f < fields.size(); ++f)
              {
                const double *line = fields[f] + (c * dim + component) * n_lines * n_nodes;
                for (std::size_t k = 0; k < n_lines / n_nodes; ++k)
                  for (std::size_t j = 0; j < n_nodes; ++j, line += n_nodes)
                    planes[f * plane_size + (z * n_nodes + k) * row + y * n_nodes + j] +=
                      scale * std::inner_product(line, line + n_nodes, factors, 0.);
              }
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

      const FlowState                   &state;
      const std::vector<const double *> &fields;
      const unsigned int                 component;
      const double                       highest;
      const Parameters                  &parameters;
      const std::size_t                  n_nodes;
      std::vector<FourierAxis>           axes;
      std::size_t                        plane_size = 0;
    };

    /// Up to 2 pi (k+1) / h. Very flat cells would make the transforms along their long edges huge.
    std::size_t
    count_shells(const Parameters &parameters, const double shell_width)
    {
      std::vector<double> sizes(parameters.dim);
      for (unsigned int d = 0; d < parameters.dim; ++d)
        sizes[d] = parameters.mesh.axis(d).mean_cell_size();
      const auto [shortest, longest] = std::minmax_element(sizes.begin(), sizes.end());
      const double h                 = std::max(*shortest, *longest / 4);
      return 1 + static_cast<std::size_t>(std::ceil(2 * M_PI * (parameters.scheme.degree + 1) /
                                                    (h * shell_width) * (1 - 1e-12)));
    }
  } // namespace


  SpectralBudget
  compute_spectral_budget(const FlowState              &state,
                          const double                  energy,
                          const std::vector<TermField> &terms,
                          const double                  shell_width,
                          const Parameters             &parameters,
                          MPI_Comm                      communicator)
  {
    const std::vector<double> zeros(count_shells(parameters, shell_width));
    SpectralBudget            budget{shell_width,
                          {{"energy", zeros, energy}, {"molecular", zeros, std::nullopt}}};

    // A rank without cells has no values either, but all ranks must list the same fields.
    std::vector<const double *> fields{state.values.data()};
    std::vector<std::size_t>    column_of_field{0};
    for (const TermField &term : terms)
      {
        if (dealii::Utilities::MPI::max(term.values.size(), communicator) > 0)
          {
            fields.push_back(term.values.data());
            column_of_field.push_back(budget.columns.size());
          }
        budget.columns.push_back({term.name, zeros, term.total});
      }

    const auto add = [&](const double wavenumber, const std::size_t field, const double product) {
      const auto shell = static_cast<std::size_t>(std::lround(wavenumber / shell_width));
      if (shell >= zeros.size())
        return;
      budget.columns[column_of_field[field]].shells[shell] += field == 0 ? product / 2 : product;
      if (field == 0)
        budget.columns[1].shells[shell] +=
          parameters.scheme.viscosity * wavenumber * wavenumber * product;
    };
    for (unsigned int component = 0; component < parameters.dim; ++component)
      ShellSums(state,
                fields,
                component,
                (static_cast<double>(zeros.size()) - 0.5) * shell_width,
                parameters)
        .for_each_mode(communicator, add);

    for (SpectralBudget::Column &column : budget.columns)
      {
        MPI_Allreduce(MPI_IN_PLACE,
                      column.shells.data(),
                      static_cast<int>(zeros.size()),
                      MPI_DOUBLE,
                      MPI_SUM,
                      communicator);
        for (double &shell : column.shells)
          {
            if (column.remainder)
              *column.remainder -= shell;
            shell /= shell_width;
          }
      }
    return budget;
  }


  std::string
  SpectralBudget::shell_lines(const double time, const bool with_header) const
  {
    std::string names = "time,wavenumber", lines;
    for (const Column &column : columns)
      names += "," + column.name;
    for (std::size_t shell = 0; shell < columns[0].shells.size(); ++shell)
      {
        std::vector<double> numbers{time, static_cast<double>(shell) * shell_width};
        for (const Column &column : columns)
          numbers.push_back(column.shells[shell]);
        lines += csv_line(numbers);
      }
    return with_header ? names + "\n" + lines : lines;
  }


  std::string
  SpectralBudget::remainder_line(const double time, const bool with_header) const
  {
    std::string         names = "time,wavenumber";
    std::vector<double> numbers{time,
                                static_cast<double>(columns[0].shells.size() - 1) * shell_width};
    for (const Column &column : columns)
      if (column.remainder)
        {
          names += "," + column.name;
          numbers.push_back(*column.remainder);
        }
    return (with_header ? names + "\n" : "") + csv_line(numbers);
  }
} // namespace DGDissipation::internal
