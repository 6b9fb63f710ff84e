#include "base/supported_mesh.h"

#include <deal.II/fe/mapping_cartesian.h>

#include <dg_dissipation/base/compatibility.h>

#include "base/collective.h"

namespace DGDissipation::internal
{
  using namespace dealii;

  namespace
  {
    template <int dim>
    bool
    is_brick(const typename Triangulation<dim>::cell_iterator &cell)
    {
      for (const unsigned int v : cell->vertex_indices())
        for (unsigned int d = 0; d < dim; ++d)
          if (std::abs(cell->vertex(v)[d] - cell->vertex(v & (1U << d))[d]) >
              1e-8 * cell->diameter())
            return false;
      return true;
    }

    template <int dim>
    std::string
    find_unsupported_cell(const Mapping<dim>       &mapping,
                          const Triangulation<dim> &triangulation,
                          const bool                raviart_thomas)
    {
      if (triangulation.n_levels() == 0)
        return "The triangulation is empty.";
      for (const auto &cell : triangulation.active_cell_iterators())
        if (cell->is_locally_owned())
          if (std::string misfit = find_cell_misfit<dim>(mapping, cell); !misfit.empty())
            return misfit;
      for (const auto &cell : triangulation.active_cell_iterators())
        for (const unsigned int f : cell->face_indices())
          {
            if (!cell->is_locally_owned() ||
                (cell->at_boundary(f) && !cell->has_periodic_neighbor(f)))
              continue;
            const bool hanging = cell->neighbor_or_periodic_neighbor(f)->level() < cell->level();
            if (hanging && raviart_thomas)
              return "Raviart-Thomas elements are not supported on meshes with hanging nodes.";
            // MatrixFree leaves such faces out without a word.
            if (hanging && cell->at_boundary(f))
              return "The matrix-free loops do not support hanging nodes on periodic faces. Refine "
                     "both sides alike.";
            if (hanging && dim == 1)
              return "Local refinement is not supported in one dimension.";
          }

      for (const auto &face : triangulation.get_periodic_face_map())
        if (dim == 2 && !compatibility::is_standard_orientation(face.second.second))
          return "Periodic faces that are flipped against each other are supported only in three "
                 "dimensions.";
      return {};
    }

    /// The vertices of a face, less their mean.
    template <int dim>
    std::vector<Tensor<1, dim>>
    outline(const Mapping<dim>                                                        &mapping,
            const std::pair<typename Triangulation<dim>::cell_iterator, unsigned int> &face)
    {
      const auto                  vertices = mapping.get_vertices(face.first);
      std::vector<Tensor<1, dim>> points;
      Tensor<1, dim>              mean;
      for (unsigned int v = 0; v < GeometryInfo<dim>::vertices_per_face; ++v)
        {
          points.push_back(vertices[GeometryInfo<dim>::face_to_cell_vertices(face.second, v)]);
          mean += points.back() / GeometryInfo<dim>::vertices_per_face;
        }
      for (Tensor<1, dim> &point : points)
        point -= mean;
      return points;
    }

    template <int dim>
    std::string
    find_unsupported_face(const Mapping<dim> &mapping, const Triangulation<dim> &triangulation)
    {
      if constexpr (dim == 2)
        for (const auto &cell : triangulation.active_cell_iterators())
          for (const unsigned int f : cell->face_indices())
            if (cell->is_locally_owned() && !cell->at_boundary(f) &&
                cell->face(f)->vertex_index(0) !=
                  cell->vertex_index(GeometryInfo<dim>::face_to_cell_vertices(f, 0)))
              return "Two quadrilaterals run along their common edge in opposite directions. Call "
                     "GridTools::consistently_order_cells() before the triangulation is created.";

      for (const auto &[face, partner] : triangulation.get_periodic_face_map())
        if (face.first->is_active() && face.first->is_locally_owned() &&
            partner.first.first->is_active())
          {
            const auto others = outline(mapping, partner.first);
            for (const Tensor<1, dim> &point : outline(mapping, face))
              if (std::none_of(others.begin(), others.end(), [&](const Tensor<1, dim> &other) {
                    return (other - point).norm() <= 1e-3 * point.norm();
                  }))
                return "Two periodic faces are not translations of each other. Rotational "
                       "periodicity is not supported.";
          }
      return {};
    }
  } // namespace

  template <int dim>
  std::string
  find_cell_misfit(const Mapping<dim>                               &mapping,
                   const typename Triangulation<dim>::cell_iterator &cell)
  {
    if (cell->get_triangulation().get_anisotropic_refinement_flag())
      return "Anisotropically refined meshes are not supported.";
    if (!mapping.is_compatible_with(cell->reference_cell()))
      return "The mapping is not one for the cells of the mesh. Simplices need a MappingFE, and a "
             "mixed mesh an hp::MappingCollection.";
    if (dynamic_cast<const MappingCartesian<dim> *>(&mapping) != nullptr && !is_brick<dim>(cell))
      return "MappingCartesian does not fit a cell whose edges are not those of the coordinates.";
    for (const unsigned int f : cell->face_indices())
      if (cell->at_boundary(f) && cell->has_periodic_neighbor(f) &&
          cell->periodic_neighbor(f)->is_active() && cell->periodic_neighbor(f)->is_artificial())
        return "A periodic neighbor is an artificial cell. Create the shared triangulation without "
               "artificial cells.";
    return {};
  }

  template <int dim>
  void
  check_cells(const Mapping<dim>       &mapping,
              const Triangulation<dim> &triangulation,
              const bool                raviart_thomas)
  {
    throw_on_all_ranks(find_unsupported_cell(mapping, triangulation, raviart_thomas),
                       compatibility::communicator(triangulation));
  }

  template <int dim>
  void
  check_faces(const Mapping<dim> &mapping, const Triangulation<dim> &triangulation)
  {
    throw_on_all_ranks(find_unsupported_face(mapping, triangulation),
                       compatibility::communicator(triangulation));
  }

  template std::string
  find_cell_misfit(const Mapping<2> &, const Triangulation<2>::cell_iterator &);
  template std::string
  find_cell_misfit(const Mapping<3> &, const Triangulation<3>::cell_iterator &);
  template void
  check_cells(const Mapping<1> &, const Triangulation<1> &, bool);
  template void
  check_cells(const Mapping<2> &, const Triangulation<2> &, bool);
  template void
  check_cells(const Mapping<3> &, const Triangulation<3> &, bool);
  template void
  check_faces(const Mapping<1> &, const Triangulation<1> &);
  template void
  check_faces(const Mapping<2> &, const Triangulation<2> &);
  template void
  check_faces(const Mapping<3> &, const Triangulation<3> &);
} // namespace DGDissipation::internal
