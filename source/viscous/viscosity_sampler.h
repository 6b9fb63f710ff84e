#ifndef dg_dissipation_viscous_viscosity_sampler_h
#define dg_dissipation_viscous_viscosity_sampler_h

#include <dg_dissipation/viscous/viscous_form.h>

#include <map>
#include <string>
#include <vector>

#include "base/broken_space.h"
#include "viscous/material.h"

namespace DGDissipation::internal
{
  /**
   * Evaluates ViscousForm::variable_viscosity in the points of a BrokenSpace. A caller's table
   * knows only its own cells, so the side of a face that lies on a ghost cell is evaluated by the
   * owner.
   */
  template <int dim>
  class ViscositySampler
  {
  public:
    /// Collective. The @p space must have its quadrature points.
    ViscositySampler(const BrokenSpace<dim>        &space,
                     const dealii::DoFHandler<dim> &dof_handler,
                     const ViscousForm<dim>        &form);

    /// Collective. Throws InputError, with the place, for a value that is negative or not finite.
    void
    sample(Material &material) const;

  private:
    using Cell = typename dealii::DoFHandler<dim>::active_cell_iterator;

    /// The points of one face on a locally owned cell.
    struct Side
    {
      Cell         cell;
      unsigned int face_no = 0;

      /// ViscosityPoint::position and ViscosityPoint::index.
      std::vector<std::pair<dealii::Point<dim>, unsigned int>> points = {};
    };

    /// (2 batch + side) n_lanes + lane.
    using Slot = std::size_t;

    Cell
    users_cell(const typename dealii::Triangulation<dim>::cell_iterator &cell) const;

    std::vector<Side>
    find_sides(unsigned int batch, unsigned int side) const;

    void
    ask_owners(const std::map<unsigned int, std::vector<Side>> &ghost_sides);

    void
    sample_cells(Material &material, std::string &error) const;

    /// Writes with a @p stride.
    void
    sample_side(const Side &side, double *values, std::size_t stride, std::string &error) const;

    void
    take_face_means(Material &material) const;

    const BrokenSpace<dim>        &space;
    const dealii::DoFHandler<dim> &dof_handler;
    const ViscousForm<dim>        &form;

    /// By rank, this one included: the sides that it needs, and where those that it sends belong.
    std::map<unsigned int, std::vector<Side>> requests;
    std::map<unsigned int, std::vector<Slot>> slots;

    unsigned int rank = 0;
  };
} // namespace DGDissipation::internal

#endif
