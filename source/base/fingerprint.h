#ifndef dg_dissipation_base_fingerprint_h
#define dg_dissipation_base_fingerprint_h

#include <deal.II/dofs/dof_handler.h>

#include <deal.II/fe/mapping.h>

#include <dg_dissipation/base/mappings.h>

#include <boost/signals2/connection.hpp>

#include <cstdint>
#include <cstring>
#include <set>
#include <string>
#include <vector>

#include "base/collective.h"

namespace DGDissipation::internal
{
  /**
   * Notices whether a caller's mesh, mapping or DoFHandler is still what it was. deal.II signals
   * only refinement, so the rest is seen in checksums over this rank's cells.
   */
  template <int dim>
  class Fingerprint
  {
  public:
    Fingerprint(const Mappings<dim> &mappings, const dealii::DoFHandler<dim> &dof_handler)
      : mappings(mappings)
      , dof_handler(dof_handler)
      , parts(find_parts())
      , elements(name_elements())
      , geometry(sum_geometry())
      , numbering(sum_numbering())
      , listener(
          dof_handler.get_triangulation().signals.any_change.connect([this] { is_refined = true; }))
    {}

    /// Collective. Throws InputError if something has changed.
    void
    check(const MPI_Comm communicator) const
    {
      std::string what;
      if (is_refined)
        what = "The mesh";
      else if (!dof_handler.has_active_dofs() || name_elements() != elements)
        what = "The element";
      else if (sum_numbering() != numbering)
        what = "The numbering of the unknowns";
      else if (sum_geometry() != geometry)
        what = "A vertex, a boundary id, a manifold or the mapping";
      throw_on_all_ranks(what.empty() ?
                           what :
                           what +
                             " has changed since this object was constructed. Construct a new one.",
                         communicator);
    }

  private:
    struct Checksum
    {
      void
      add(const std::uint64_t number)
      {
        value = ((value << 5U | value >> 59U) ^ number) * 0x9e3779b97f4a7c15;
      }

      void
      add(const dealii::Point<dim> &point)
      {
        for (unsigned int d = 0; d < dim; ++d)
          {
            const double  coordinate = point[d];
            std::uint64_t bits       = 0;
            std::memcpy(&bits, &coordinate, sizeof(bits));
            add(bits);
          }
      }

      std::uint64_t value = 1;
    };

    /// Those of this rank's cells, each once.
    struct Parts
    {
      std::vector<unsigned int>                                       vertices;
      std::vector<typename dealii::Triangulation<dim>::face_iterator> faces;
    };

    Parts
    find_parts() const
    {
      std::set<unsigned int>                                       vertices;
      std::set<typename dealii::Triangulation<dim>::face_iterator> faces;
      for (const auto &cell : dof_handler.get_triangulation().active_cell_iterators())
        if (cell->is_locally_owned())
          {
            for (const unsigned int v : cell->vertex_indices())
              vertices.insert(cell->vertex_index(v));
            for (const unsigned int f : cell->face_indices())
              faces.insert(cell->face(f));
          }
      return {{vertices.begin(), vertices.end()}, {faces.begin(), faces.end()}};
    }

    std::string
    name_elements() const
    {
      std::string names;
      for (unsigned int i = 0; i < dof_handler.get_fe_collection().size(); ++i)
        names += dof_handler.get_fe(i).get_name();
      return names;
    }

    std::uint64_t
    sum_numbering() const
    {
      Checksum                                     sum;
      std::vector<dealii::types::global_dof_index> indices;
      for (const auto &cell : dof_handler.active_cell_iterators())
        if (cell->is_locally_owned())
          {
            sum.add(cell->active_fe_index());
            indices.resize(cell->get_fe().n_dofs_per_cell());
            cell->get_dof_indices(indices);

            // Unlike the checksum, this sum has no chain of multiplications.
            std::uint64_t weighted = 0;
            for (std::size_t i = 0; i < indices.size(); ++i)
              weighted += (indices[i] ^ (i * i)) * (2 * i + 1);
            sum.add(weighted);
            sum.add(indices.front());
          }
      return sum.value;
    }

    std::uint64_t
    sum_geometry() const
    {
      const auto &triangulation = dof_handler.get_triangulation();

      // Every point that defines the mapping on a cell has some weight in this one.
      dealii::Point<dim> inside;
      for (unsigned int d = 0; d < dim; ++d)
        inside[d] = 0.2137 + 0.0591 * d;

      Checksum   sum;
      const auto add_manifold = [&](const auto &object) {
        if (object->manifold_id() != dealii::numbers::flat_manifold_id)
          sum.add(reinterpret_cast<std::uintptr_t>(&object->get_manifold()));
      };
      sum.add(triangulation.get_periodic_face_map().size());
      const std::vector<dealii::Point<dim>> &vertices = triangulation.get_vertices();
      for (const unsigned int v : parts.vertices)
        sum.add(vertices[v]);
      for (const auto &face : parts.faces)
        {
          sum.add(face->boundary_id());
          if constexpr (dim > 1)
            add_manifold(face);
        }
      for (const auto &cell : dof_handler.active_cell_iterators())
        if (cell->is_locally_owned())
          {
            add_manifold(cell);
            if (const auto &mapping = mappings[cell->active_fe_index()];
                !mapping.preserves_vertex_locations())
              sum.add(mapping.transform_unit_to_real_cell(cell, inside));
          }
      return sum.value;
    }

    const Mappings<dim>            mappings;
    const dealii::DoFHandler<dim> &dof_handler;

    const Parts         parts;
    const std::string   elements;
    const std::uint64_t geometry;
    const std::uint64_t numbering;

    bool                               is_refined = false;
    boost::signals2::scoped_connection listener;
  };
} // namespace DGDissipation::internal

#endif
