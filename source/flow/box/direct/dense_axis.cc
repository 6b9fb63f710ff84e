#include "flow/box/direct/dense_axis.h"

#include <cmath>

#include "flow/box/cells/symbols.h"

namespace DGDissipation::internal::box
{
  namespace
  {
    /// The square root of the relative size of the cell of each mode, which makes the mass one.
    std::vector<double>
    mode_scales(const Axis &axis, const unsigned int n_modes)
    {
      std::vector<double> scales;
      for (unsigned int cell = 0; cell < axis.n_cells(); ++cell)
        scales.insert(
          scales.end(), n_modes, std::sqrt(axis.cell_size(cell) / axis.mean_cell_size()));
      return scales;
    }

    /// How often a face counts the side that a cell gives it. A wall is half a face, and an outflow
    /// has no multiplier.
    double
    face_weight(const Axis &axis, const unsigned int face)
    {
      if (axis.is_periodic() || face % axis.n_cells() != 0)
        return 1;
      return axis.end(face == 0 ? 0 : 1) == BoundaryKind::outflow ? 0 : 2;
    }

    /// Of a matrix on the faces that is zero on the outflows, and stays so.
    SmallMatrix
    inverse_off_outflows(const Axis &axis, SmallMatrix matrix)
    {
      for (unsigned int face = 0; face < matrix.n_rows; ++face)
        matrix(face, face) += face_weight(axis, face) == 0 ? 1 : 0;
      matrix = inverse(matrix);
      for (unsigned int face = 0; face < matrix.n_rows; ++face)
        matrix(face, face) *= face_weight(axis, face) == 0 ? 0 : 1;
      return matrix;
    }

    /**
     * A row per face, which adds @p lower times the end value of the lower cell to @p upper times
     * that of the upper one. It takes @p n scaled modes per cell, and is zero on an outflow.
     */
    SmallMatrix
    face_values(const Axis        &axis,
                const SmallMatrix &ends,
                const unsigned int n,
                const double       lower,
                const double       upper)
    {
      const std::vector<double> scales = mode_scales(axis, n);
      return {axis.n_faces(), axis.n_cells() * n, [&](auto face, auto mode) {
                if (face_weight(axis, face) == 0)
                  return 0.;
                const unsigned int cell = mode / n;
                return ((face == axis.upper_face(cell) ? lower * ends(1, mode % n) : 0) +
                        (face == cell ? upper * ends(0, mode % n) : 0)) /
                       scales[mode];
              }};
    }

    /// From a decomposition in scaled modes.
    DiagonalizedAxis
    unscale(const Axis &axis, const EigenDecomposition &scaled)
    {
      const unsigned int        n      = scaled.vectors.n_rows;
      const std::vector<double> scales = mode_scales(axis, n / axis.n_cells());
      return {{scaled.values.begin(), scaled.values.end()},
              {n,
               n,
               [&](auto i, auto j) {
                 return scaled.vectors(j, i) * scales[j];
               }},
              {n, n, [&](auto i, auto j) {
                 return scaled.vectors(i, j) / scales[i];
               }}};
    }

    /// One of the two sides of a face: a cell, or behind a wall its mirror image.
    struct FaceSide
    {
      unsigned int cell, end;
      double       sign;
    };

    /// Adds the terms of one face, as in viscous_symbol().
    void
    add_viscous_face(const Axis                    &axis,
                     const KernelData              &data,
                     const Polynomials             &family,
                     const std::array<FaceSide, 2> &sides,
                     const double                   weight,
                     SmallMatrix                   &matrix)
    {
      const unsigned int n = family.stiffness.n_rows;
      const double h = axis.cell_size(sides[0].cell), ratio = h / axis.cell_size(sides[1].cell);
      const FaceFlux<double> face = unit_face_flux(data.scheme, ratio);

      // The jump and the two tractions of mode a of one side.
      using Trace      = std::array<double, 3>;
      const auto trace = [&](const unsigned int side, const unsigned int a) {
        const double value = sides[side].sign * family.end_values(sides[side].end, a);
        const double slope = sides[side].sign * family.end_slopes(sides[side].end, a);
        return side == 0 ? Trace{{value, slope, 0}} : Trace{{-value, 0, ratio * slope}};
      };
      for (unsigned int i = 0; i < 2 * n; ++i)
        for (unsigned int j = 0; j < 2 * n; ++j)
          {
            const auto   v = trace(i / n, i % n), u = trace(j / n, j % n);
            const double defect = face.defect(u[0], u[1], u[2]);
            matrix(sides[i / n].cell * n + i % n, sides[j / n].cell * n + j % n) +=
              weight / h *
              (v[0] * face.flux(u[0], u[1], u[2]) - v[1] * defect - v[2] * (defect - u[0]));
          }
    }
  } // namespace


  DenseProjectionAxis::DenseProjectionAxis(const Axis &axis, const ModalBasis &basis)
  {
    const bool         is_dg = basis.method == Method::dg;
    const unsigned int m = basis.sizes.pressure, n_fields = is_dg ? 2 : 1;
    const unsigned int n_pressure = axis.n_cells() * m, n_unknowns = axis.n_faces() * n_fields;
    const double       inverse_h = 1 / axis.mean_cell_size();

    const SmallMatrix d(n_pressure, axis.n_cells() * (m + 1), [&](auto i, auto j) {
      return j == i + i / m + 1 ? basis.sigma[i % m] / axis.cell_size(i / m) : 0;
    });
    const SmallMatrix jump =
      face_values(axis, basis.along.end_values, m + 1, inverse_h, -inverse_h);
    const SmallMatrix mean   = face_values(axis, basis.across.end_values, m, 0.5, 0.5);
    const SmallMatrix d_jump = d * transpose(jump), c = jump * transpose(jump);
    const SmallMatrix u(n_pressure, n_unknowns, [&](auto i, auto j) {
      return j % n_fields == 0 ? d_jump(i, j / n_fields) : -mean(j / n_fields, i);
    });

    const auto n_sides = [&](const unsigned int face) {
      return face_weight(axis, face);
    };
    on_faces = !is_dg ? inverse_off_outflows(axis, c) :
                        SmallMatrix(n_unknowns, n_unknowns, [&](auto i, auto j) {
                          if (i % 2 == 1 && j % 2 == 1)
                            return -n_sides(i / 2) * c(i / 2, j / 2) * n_sides(j / 2);
                          return i / 2 == j / 2 && i != j ? -n_sides(i / 2) : 0;
                        });

    // D D^T - U G U^T is E E^T, with the divergence E = D - U G (J, 0) that the method constrains.
    const SmallMatrix ug = u * on_faces;
    const SmallMatrix correction =
      SmallMatrix(
        n_pressure, axis.n_faces(), [&](auto i, auto face) { return ug(i, face * n_fields); }) *
      jump;
    EigenDecomposition modes = decompose_product({d.n_rows, d.n_columns, [&](auto i, auto j) {
                                                    return d(i, j) - correction(i, j);
                                                  }});
    if (!axis.has_outflow())
      modes.values[0] = 0;

    pressure    = unscale(axis, modes);
    to_pressure = transpose(modes.vectors) * ug;
    to_faces    = transpose(to_pressure);
  }


  DiagonalizedAxis
  diagonalize_viscosity(const Axis &axis, const KernelData &data, const bool is_along)
  {
    const Polynomials &family = data.basis.family(is_along);
    const unsigned int n = family.stiffness.n_rows, size = axis.n_cells() * n;
    const bool         is_continuous = is_along && !data.layout.is_dg;

    SmallMatrix form(size, size, [&](auto i, auto j) {
      return i / n == j / n ? family.stiffness(i % n, j % n) / axis.cell_size(i / n) : 0;
    });
    for (unsigned int cell = 0; cell < axis.n_cells() && !is_continuous; ++cell)
      for (unsigned int end = 0; end < 2; ++end)
        {
          const auto     next  = axis.neighbor(cell, end);
          const FaceSide other = next ? FaceSide{*next, 1 - end, 1} :
                                        FaceSide{cell, end, 1. * axis.mirror_sign(end, is_along)};
          add_viscous_face(axis, data, family, {{{cell, end, 1}, other}}, 0.5, form);
        }

    const std::vector<double> scales = mode_scales(axis, n);
    SmallMatrix               scaled(size, size, [&](auto i, auto j) {
      return data.scheme.viscosity * form(i, j) / (scales[i] * scales[j] * axis.mean_cell_size());
    });
    if (is_continuous)
      {
        const SmallMatrix jump = face_values(axis, family.end_values, n, 1, -1);
        const SmallMatrix removed =
          transpose(jump) * inverse_off_outflows(axis, jump * transpose(jump)) * jump;
        const SmallMatrix continuous(
          size, size, [&](auto i, auto j) { return (i == j ? 1 : 0) - removed(i, j); });
        scaled = continuous * scaled * continuous;
      }
    return unscale(axis, decompose_symmetric(scaled));
  }
} // namespace DGDissipation::internal::box
