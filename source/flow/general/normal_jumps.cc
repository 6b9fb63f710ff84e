#include "flow/general/normal_jumps.h"

#include <deal.II/lac/lapack_templates.h>

#include <numeric>
#include <optional>
#include <random>

#include "flow/equations/face_points.h"
#include "flow/general/face_unknowns.h"
#include "flow/general/packed_matrices.h"
#include "flow/general/solenoidal_basis.h"
#include "flow/general/two_level_cycle.h"

namespace DGDissipation::internal
{
  namespace
  {
    using DenseMatrix = dealii::LAPACKFullMatrix<double>;

    constexpr unsigned int face_smoothing_degree = 3;
    constexpr double       face_smoothing_range  = 20;

    /// Multiplies the entries of each of @p n_cells by a matrix, or by its transpose.
    void
    multiply_cells(const DenseMatrix &matrix,
                   const bool         transposed,
                   const std::size_t  n_cells,
                   const double      *in,
                   double            *out)
    {
      using Integer        = dealii::types::blas_int;
      const Integer height = matrix.m(), width = matrix.n(), n_columns = n_cells;
      const Integer n_out = transposed ? width : height, n_in = transposed ? height : width;
      const double  one = 1, zero = 0;
      dealii::gemm(transposed ? "T" : "N",
                   "N",
                   &n_out,
                   &n_columns,
                   &n_in,
                   &one,
                   &matrix(0, 0),
                   &height,
                   in,
                   &n_in,
                   &zero,
                   out,
                   &n_out);
    }

    template <int dim>
    class NormalJumps final : public Constraint
    {
    public:
      NormalJumps(const Discretization<dim> &discretization, const MassMatrix<dim> &mass)
        : space(discretization.space())
        , mass(mass)
        , is_singular(!discretization.mesh.settings.has_boundary(BoundaryKind::outflow))
        , n_cells(discretization.mesh.triangulation.n_locally_owned_active_cells())
        , basis(dim, space.local_space.degree)
        , unknowns(space, discretization.mesh)
        , inverse_masses(n_cells, basis.fields.n())
        , cell_matrices(n_cells, unknowns.per_cell)
        , inverse_blocks(unknowns.partitioner->locally_owned_size() / unknowns.per_face,
                         unknowns.per_face)
        , on_faces(n_cells * unknowns.per_cell)
        , in_basis(n_cells * basis.fields.n())
      {
        invert_blocks(assemble());

        NodalVector      noise(unknowns.partitioner);
        std::minstd_rand random(1 + unknowns.partitioner->local_range().first);
        for (double &value : noise)
          value = std::uniform_real_distribution<double>(-1, 1)(random);

        const dealii::QGauss<1>         rule(space.local_space.degree + 1);
        std::vector<dealii::Point<dim>> points;
        for (unsigned int f = 0; f < 2 * dim; ++f)
          {
            const dealii::Quadrature<dim> on_face = rule_on_face<dim>(rule, f);
            points.insert(points.end(), on_face.get_points().begin(), on_face.get_points().end());
          }
        cycle.emplace(PreconditionedMatrix{stored_matrix(),
                                           [this](NodalVector &dst, const NodalVector &src) {
                                             smooth(dst, src);
                                           }},
                      std::make_unique<CoarseCorrection<dim>>(
                        space, discretization.mesh, points, unknowns.own_indices),
                      noise,
                      face_smoothing_degree,
                      face_smoothing_range);
      }

      void
      initialize_multiplier(NodalVector &multiplier) const override
      {
        multiplier.reinit(unknowns.partitioner);
      }

      void
      project_on_cells(NodalVector &u) const override
      {
        mass.vmult(u, u);
        multiply_cells(basis.fields, true, n_cells, u.begin(), in_basis.data());

        std::vector<double> load(inverse_masses.size);
        for (std::size_t place = 0; place < n_cells; ++place)
          {
            double *const own = &in_basis[place * load.size()];
            std::copy_n(own, load.size(), load.begin());
            inverse_masses.vmult(place, own, load.data());
          }
        multiply_cells(basis.fields, false, n_cells, in_basis.data(), u.begin());
      }

      void
      apply_gradient(NodalVector &dst, const NodalVector &multiplier) const override
      {
        const ScopedGhosts ghosts(multiplier);
        for (std::size_t place = 0; place < n_cells; ++place)
          unknowns.read(place, multiplier, &on_faces[place * unknowns.per_cell]);
        multiply_cells(basis.fluxes, true, n_cells, on_faces.data(), dst.begin());
      }

      void
      apply_divergence(NodalVector          &dst,
                       const NodalVector    &u,
                       const BoundaryValues *inflow) const override
      {
        multiply_cells(basis.fluxes, false, n_cells, u.begin(), on_faces.data());
        if (inflow != nullptr)
          {
            const dealii::QGauss<dim - 1> rule(space.local_space.degree + 1);
            for (const FaceValues &face : *inflow)
              for (unsigned int q = 0; q < rule.size(); ++q)
                on_faces[face.place * unknowns.per_cell + face.face_no * unknowns.per_face + q] -=
                  rule.weight(q) * face.flux.values[q];
          }

        dst = 0;
        for (std::size_t place = 0; place < n_cells; ++place)
          unknowns.add(place, &on_faces[place * unknowns.per_cell], dst);
        finish(dst);
      }

      LinearMap
      stored_matrix() const override
      {
        return [this](NodalVector &dst, const NodalVector &src) {
          const ScopedGhosts  ghosts(src);
          std::vector<double> in(unknowns.per_cell), out(in);
          dst = 0;
          for (std::size_t place = 0; place < n_cells; ++place)
            {
              unknowns.read(place, src, in.data());
              cell_matrices.vmult(place, out.data(), in.data());
              unknowns.add(place, out.data(), dst);
            }
          finish(dst);
        };
      }

      LinearMap
      make_preconditioner(const LinearMap & /*matrix*/) const override
      {
        return [this](NodalVector &dst, const NodalVector &src) {
          cycle->vmult(dst, src);
        };
      }

      /// From (p, div v) = (multiplier, v.n) - (gradient, v) on each cell.
      void
      write_pressure(NodalVector       &nodal,
                     const NodalVector &multiplier,
                     const NodalVector &gradient) const override
      {
        NodalVector load(gradient), weighted(gradient);
        apply_gradient(load, multiplier);
        mass.vmult(weighted, gradient);
        load -= weighted;

        std::vector<double> modes(n_cells * basis.sources.n());
        multiply_cells(basis.sources, true, n_cells, load.begin(), modes.data());
        multiply_cells(basis.pressures, false, n_cells, modes.data(), load.begin());

        nodal                     = 0;
        const std::size_t n_nodes = basis.pressures.m();
        for (std::size_t place = 0; place < n_cells; ++place)
          std::copy_n(
            load.begin() + place * n_nodes, n_nodes, nodal.begin() + place * dim * n_nodes);
      }

    private:
      /// Returns the blocks of the faces. Vector j has their columns j.
      std::vector<NodalVector>
      assemble()
      {
        const std::size_t n_fields = basis.fields.n(), m = unknowns.per_face;
        DenseMatrix fluxes(unknowns.per_cell, n_fields), weighted(basis.fields), solved(fluxes),
          matrix(unknowns.per_cell);
        basis.fluxes.mmult(fluxes, basis.fields);

        std::vector<NodalVector> blocks(m, NodalVector(unknowns.partitioner));
        for (std::size_t place = 0; place < n_cells; ++place)
          {
            for (std::size_t j = 0; j < n_fields; ++j)
              mass.vmult_on_cell(place, &weighted(0, j), &basis.fields(0, j));
            DenseMatrix inverse(n_fields);
            basis.fields.Tmmult(inverse, weighted);
            invert_definite(inverse);
            inverse_masses.set(place, inverse);

            fluxes.mmult(solved, inverse);
            solved.mTmult(matrix, fluxes);
            cell_matrices.set(place, matrix);

            // Both sides of one face may be this cell's.
            const unsigned int *const index = &unknowns.indices[place * unknowns.per_cell];
            for (std::size_t i = 0; i < unknowns.per_cell; ++i)
              for (std::size_t j = 0; j < unknowns.per_cell && index[i] != FaceUnknowns::none; ++j)
                if (index[j] != FaceUnknowns::none && index[i] / m == index[j] / m)
                  blocks[index[j] % m].local_element(index[i]) += matrix(i, j);
          }
        for (NodalVector &column : blocks)
          column.compress(dealii::VectorOperation::add);
        return blocks;
      }

      void
      invert_blocks(const std::vector<NodalVector> &columns)
      {
        const std::size_t m = unknowns.per_face;
        for (std::size_t face = 0; face < columns[0].locally_owned_size() / m; ++face)
          {
            DenseMatrix block(m);
            for (std::size_t j = 0; j < m; ++j)
              std::copy_n(columns[j].begin() + face * m, m, &block(0, j));
            invert_definite(block);
            inverse_blocks.set(face, block);
          }
      }

      /// Block Jacobi.
      void
      smooth(NodalVector &dst, const NodalVector &src) const
      {
        const std::size_t m = unknowns.per_face;
        for (std::size_t face = 0; face < src.locally_owned_size() / m; ++face)
          inverse_blocks.vmult(face, dst.begin() + face * m, src.begin() + face * m);
      }

      /// Conjugate gradients could never remove the round-off in the mean.
      void
      finish(NodalVector &jumps) const
      {
        jumps.compress(dealii::VectorOperation::add);
        if (is_singular)
          jumps.add(-jumps.mean_value());
      }

      const BrokenSpace<dim> &space;
      const MassMatrix<dim>  &mass;
      const bool              is_singular;
      const std::size_t       n_cells;

      const SolenoidalBasis             basis;
      const FaceUnknowns                unknowns;
      PackedMatrices                    inverse_masses, cell_matrices, inverse_blocks;
      std::optional<TwoLevelCycle<dim>> cycle;

      /// For all cells.
      mutable std::vector<double> on_faces, in_basis;
    };
  } // namespace

  template <int dim>
  std::unique_ptr<const Constraint>
  make_normal_jumps(const Discretization<dim> &discretization, const MassMatrix<dim> &mass)
  {
    return std::make_unique<NormalJumps<dim>>(discretization, mass);
  }

  template std::unique_ptr<const Constraint>
  make_normal_jumps(const Discretization<2> &, const MassMatrix<2> &);
  template std::unique_ptr<const Constraint>
  make_normal_jumps(const Discretization<3> &, const MassMatrix<3> &);
} // namespace DGDissipation::internal
