#include "flow/pressure_forces.h"

#include <deal.II/fe/fe_nothing.h>
#include <deal.II/fe/fe_values.h>

#include "flow/equations/face_points.h"

namespace DGDissipation::internal
{
  template <int dim>
  PressureForces<dim>::PressureForces(const Discretization<dim> &discretization)
    : discretization(discretization)
  {
    const Mesh<dim>   &mesh                    = discretization.mesh;
    const unsigned int n_nodes                 = discretization.local_space.n_nodes_1d(),
                       m                       = discretization.scheme.degree + 1;
    const dealii::FullMatrix<double> projector = projection_matrix(m, n_nodes),
                                     to_nodes  = interpolation_matrix(m, gauss_points(n_nodes));

    const dealii::FE_Nothing<dim> element;
    for (unsigned int f = 0; f < 2 * dim; ++f)
      {
        dealii::FEValues<dim> geometry(*mesh.mapping,
                                       element,
                                       rule_on_face<dim>(dealii::QGauss<1>(n_nodes), f),
                                       dealii::update_jacobians);
        for (const auto &cell : discretization.dofs().active_cell_iterators())
          if (const BoundaryKind kind = mesh.kind_of_face(cell, f);
              cell->is_locally_owned() && kind != BoundaryKind::periodic)
            {
              geometry.reinit(typename dealii::Triangulation<dim>::cell_iterator(cell));
              Face &face =
                faces[cell->face(f)->boundary_id()].emplace_back(Face{place_of(cell), f, {}});
              for (unsigned int i = 0; i < dim; ++i)
                {
                  face.area[i] = values_on_face(dim, f, n_nodes, [&](const unsigned int q) {
                    return area_vector<dim>(geometry.jacobian(q), f)[i];
                  });
                  transform_on_face(face.area[i], dim, f, projector);
                  transform_on_face(face.area[i], dim, f, to_nodes);
                }
            }
      }
  }

  template <int dim>
  std::array<double, 3>
  PressureForces<dim>::on(const dealii::types::boundary_id id,
                          const FlowSystem<dim>           &system,
                          const NodalVector               &gradient,
                          const NodalVector               &pressure) const
  {
    const bool                       is_hybrid = discretization.scheme.method == Method::hdiv_hdg;
    const unsigned int               n         = discretization.local_space.n_nodes_1d();
    const dealii::FullMatrix<double> weigh     = integration_matrix(n, n),
                                     ends      = interpolation_matrix(n, {0., 1.});
    const std::vector<double> weights          = dealii::QGauss<1>(n).get_weights();
    const std::vector<Face>   none, &own = faces.count(id) > 0 ? faces.at(id) : none;

    std::array<double, 3> force{};
    NodalVector           nodal(pressure), test(gradient);
    for (unsigned int i = 0; i < dim; ++i)
      {
        nodal = 0;
        for (const Face &face : own)
          {
            // On the unit cell, v falls linearly from v.n = area to zero, so that div v = area too.
            const unsigned int  side = face.face_no % 2;
            std::vector<double> ramp = gauss_points(n);
            for (double &x : ramp)
              x -= 1 - side;

            CellValues v = face.area[i], on_pressure = v;
            extend_from_face(v, face.face_no, ramp);
            transform_on_face(on_pressure, dim, face.face_no, weigh);
            extend_from_face(on_pressure,
                             face.face_no,
                             is_hybrid ? weights :
                                         std::vector<double>(&ends(side, 0), &ends(side, 0) + n));

            const std::size_t n_nodes = v.values.size(), first = face.place * dim * n_nodes;
            for (std::size_t q = 0; q < n_nodes; ++q)
              {
                force[i] += on_pressure.values[q] * pressure.local_element(first + q);
                nodal.local_element(first + face.face_no / 2 * n_nodes + q) += v.values[q];
              }
          }

        force[i] = dealii::Utilities::MPI::sum(force[i], discretization.communicator());
        if (is_hybrid)
          {
            system.from_nodal(test, nodal);
            force[i] += system.inner_product(gradient, test);
          }
      }
    return force;
  }

  template class PressureForces<2>;
  template class PressureForces<3>;
} // namespace DGDissipation::internal
