#include "dissipation/back_end.h"

#include <deal.II/dofs/dof_tools.h>

#include "base/collective.h"
#include "dissipation/nodal_back_end.h"
#include "dissipation/plain/plain_back_end.h"

namespace DGDissipation::internal
{
  template <int dim>
  bool
  needs_plain_back_end(const Mappings<dim> &mappings, const dealii::DoFHandler<dim> &dof_handler)
  {
    const std::vector<unsigned int> in_use = find_elements_in_use(dof_handler);
    if (mappings.list.size() != 1 && mappings.list.size() <= in_use.back())
      throw InputError("The MappingCollection needs one mapping, or one for each element.");

    const auto &triangulation = dof_handler.get_triangulation();
    bool        is_plain = in_use.size() > 1 || !triangulation.all_reference_cells_are_hyper_cube();
    for (const auto &[face, partner] : triangulation.get_periodic_face_map())
      is_plain = is_plain || (face.first->is_active() && face.first->is_locally_owned() &&
                              partner.first.first->level() < face.first->level());
    return dim > 1 && dealii::Utilities::MPI::max(is_plain ? 1 : 0,
                                                  compatibility::communicator(dof_handler)) == 1;
  }


  template <int dim>
  std::unique_ptr<BackEnd<dim>>
  make_back_end(const Mappings<dim>           &mappings,
                const dealii::DoFHandler<dim> &dof_handler,
                const ViscousForm<dim>        &form,
                const LiftingSpace             lifting)
  {
    [[maybe_unused]] const bool is_plain = needs_plain_back_end(mappings, dof_handler);
    if constexpr (dim > 1)
      if (is_plain)
        return std::make_unique<PlainBackEnd<dim>>(mappings, dof_handler, form, lifting);
    return std::make_unique<NodalBackEnd<dim>>(
      mappings[find_element_in_use(dof_handler)], dof_handler, form, lifting);
  }


  template <int dim>
  LiftedFlux<dim>
  allocate_flux(const std::shared_ptr<const dealii::DoFHandler<dim>> &flux_dofs)
  {
    LiftedFlux<dim> flux{flux_dofs, {}};
    if (const MPI_Comm communicator = compatibility::communicator(*flux_dofs);
        is_serial(communicator))
      flux.values.reinit(flux_dofs->n_dofs());
    else
      flux.values.reinit(flux_dofs->locally_owned_dofs(),
                         dealii::DoFTools::extract_locally_relevant_dofs(*flux_dofs),
                         communicator);
    return flux;
  }


  template bool
  needs_plain_back_end(const Mappings<1> &, const dealii::DoFHandler<1> &);
  template std::unique_ptr<BackEnd<1>>
  make_back_end(const Mappings<1> &,
                const dealii::DoFHandler<1> &,
                const ViscousForm<1> &,
                LiftingSpace);
  template LiftedFlux<1>
  allocate_flux(const std::shared_ptr<const dealii::DoFHandler<1>> &);
  template bool
  needs_plain_back_end(const Mappings<2> &, const dealii::DoFHandler<2> &);
  template std::unique_ptr<BackEnd<2>>
  make_back_end(const Mappings<2> &,
                const dealii::DoFHandler<2> &,
                const ViscousForm<2> &,
                LiftingSpace);
  template LiftedFlux<2>
  allocate_flux(const std::shared_ptr<const dealii::DoFHandler<2>> &);
  template bool
  needs_plain_back_end(const Mappings<3> &, const dealii::DoFHandler<3> &);
  template std::unique_ptr<BackEnd<3>>
  make_back_end(const Mappings<3> &,
                const dealii::DoFHandler<3> &,
                const ViscousForm<3> &,
                LiftingSpace);
  template LiftedFlux<3>
  allocate_flux(const std::shared_ptr<const dealii::DoFHandler<3>> &);
} // namespace DGDissipation::internal
