#ifndef dg_dissipation_flow_general_face_unknowns_h
#define dg_dissipation_flow_general_face_unknowns_h

#include <memory>
#include <vector>

#include "base/broken_space.h"
#include "grid/mesh.h"

namespace DGDissipation::internal
{
  /**
   * Numbers k + 1 Gauss points per axis on each face of a conforming mesh, but for the outflows. A
   * face belongs to one of its two cells, and has its points in the order of that cell's axes.
   */
  struct FaceUnknowns
  {
    static constexpr unsigned int none = dealii::numbers::invalid_unsigned_int;

    /// Collective.
    template <int dim>
    FaceUnknowns(const BrokenSpace<dim> &space, const Mesh<dim> &mesh);

    /// The values on a cell's faces, with zeros on an outflow. @p src has its ghost values.
    void
    read(const std::size_t place, const NodalVector &src, double *values) const
    {
      for (std::size_t i = 0; i < per_cell; ++i)
        {
          const unsigned int index = indices[place * per_cell + i];
          values[i]                = index != none ? src.local_element(index) : 0;
        }
    }

    /// The transpose of read().
    void
    add(const std::size_t place, const double *values, NodalVector &dst) const
    {
      for (std::size_t i = 0; i < per_cell; ++i)
        if (const unsigned int index = indices[place * per_cell + i]; index != none)
          dst.local_element(index) += values[i];
    }

    const std::size_t per_face, per_cell;

    std::shared_ptr<const dealii::Utilities::MPI::Partitioner> partitioner;

    /// The local indices, by the place of a cell in a nodal vector, by face and by point.
    std::vector<unsigned int> indices;

    /// The same with #none on the faces that belong to the neighbor.
    std::vector<unsigned int> own_indices;
  };
} // namespace DGDissipation::internal

#endif
