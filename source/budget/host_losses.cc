#include "budget/host_losses.h"

#include "terms/loops.h"

namespace DGDissipation::internal
{
  namespace
  {
    template <int dim>
    double
    plain_cell_loss(const PlainBackEnd<dim> &plain,
                    const PlainMesh<dim>    &mesh,
                    const unsigned int       number,
                    const LossForm<dim>     &loss)
    {
      const auto                           &cell = mesh.cells[number];
      typename PlainMesh<dim>::Coefficients u;
      mesh.gather(number, plain.solution.data(), u);

      double sum = 0;
      for (unsigned int q = 0; q < cell.points.size() && loss.divergence; ++q)
        sum += cell.points[q].weight * std::pow(trace(cell.gradient(u, q)), 2);
      if (loss.divergence)
        sum *= loss.divergence(cell.iterator);

      // Each cell asks from its own side, and takes half.
      for (const auto &side : cell.sides)
        {
          const auto values = plain.face_values(mesh, side, u);
          for (unsigned int q = 0; q < values.size(); ++q)
            {
              const dealii::Tensor<1, dim> jump =
                (side.piece.at_boundary ? 2. : 1.) * values[q].jump;
              const FacePoint<dim> point{side.piece.as_face(0),
                                         side.points[q].position,
                                         side.points[q].normal,
                                         values[q].inside,
                                         values[q].inside - jump};
              sum +=
                side.points[q].weight / 2 *
                ((loss.jump ? loss.jump(point) * jump.norm_square() : 0) +
                 (loss.normal_jump ? loss.normal_jump(point) * std::pow(jump * point.normal, 2) :
                                     0));
            }
        }
      return sum;
    }
  } // namespace


  template <int dim>
  ViscousForm<dim>
  HostLosses<dim>::form_for(const LossForm<dim> &loss) const
  {
    ViscousForm<dim> form = back_end.form;
    form.n_q_points_1d    = loss.n_q_points_1d;
    return form;
  }


  template <int dim>
  const BrokenSpace<dim> &
  HostLosses<dim>::space_for(const NodalBackEnd<dim> &nodal, const LossForm<dim> &loss)
  {
    const BrokenSpace<dim> &space = nodal.user.space;
    auto                    data  = space_data_of(form_for(loss), space.local_space);
    data.n_q_points_1d            = {std::max(loss.n_q_points_1d, space.local_space.n_nodes_1d())};
    data.with_faces = data.with_points = true;
    data.nodal_dofs                    = space.nodal_dofs;
    return spaces
      .try_emplace(data.n_q_points_1d[0],
                   space.mapping,
                   space.dof_handler.get_triangulation(),
                   space.local_space,
                   data)
      .first->second;
  }


  template <int dim>
  const PlainMesh<dim> &
  HostLosses<dim>::mesh_for(const PlainBackEnd<dim> &plain, const LossForm<dim> &loss)
  {
    return meshes.try_emplace(loss.n_q_points_1d, plain.mappings, plain.dof_handler, form_for(loss))
      .first->second;
  }


  template <int dim>
  void
  HostLosses<dim>::check(const LossForm<dim> &loss)
  {
    if (back_end.form.components.n_selected_components(
          back_end.dof_handler.get_fe_collection().n_components()) != dim)
      throw InputError("A LossForm needs a velocity with " + std::to_string(dim) + " components.");
    if (!loss.jump && !loss.normal_jump && !loss.divergence)
      throw InputError("A LossForm has none of its three functions.");
    if (const auto *plain = dynamic_cast<const PlainBackEnd<dim> *>(&back_end))
      mesh_for(*plain, loss);
    else
      space_data_of(form_for(loss),
                    dynamic_cast<const NodalBackEnd<dim> &>(back_end).user.space.local_space);
  }


  template <int dim>
  std::pair<PenaltyForm<dim>, NodalVector>
  HostLosses<dim>::tabulate(const LossForm<dim> &loss)
  {
    const auto             &nodal = dynamic_cast<const NodalBackEnd<dim> &>(back_end);
    const BrokenSpace<dim> &space = space_for(nodal, loss);
    std::pair result(PenaltyForm<dim>(space, back_end.form), space.copy_of(nodal.user.nodal));
    result.first.tabulate(loss, result.second);
    return result;
  }


  template <int dim>
  dealii::Vector<double>
  HostLosses<dim>::by_cell(const LossForm<dim> &loss)
  {
    const auto *plain = dynamic_cast<const PlainBackEnd<dim> *>(&back_end);
    if (plain == nullptr)
      {
        const auto [form, u] = tabulate(loss);
        return losses_by_cell(form.space, u, form);
      }

    const PlainMesh<dim>  &mesh = mesh_for(*plain, loss);
    dealii::Vector<double> losses(mesh.dof_handler.get_triangulation().n_active_cells());
    call_user(
      mesh.communicator,
      [&] {
        for (unsigned int c = 0; c < mesh.cells.size(); ++c)
          losses[mesh.cells[c].iterator->active_cell_index()] =
            plain_cell_loss(*plain, mesh, c, loss);
      },
      "LossForm");
    return losses;
  }


  template class HostLosses<2>;
  template class HostLosses<3>;
} // namespace DGDissipation::internal
