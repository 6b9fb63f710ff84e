#include "grid/cell_orientation.h"

#include <cmath>
#include <set>
#include <utility>

#include "base/errors.h"

namespace DGDissipation::internal
{
  using namespace dealii;

  namespace
  {
    /// From one vertex to another.
    using Arrow = std::pair<unsigned int, unsigned int>;

    /// For both arrows along each edge, the arrows that have to be chosen with it.
    using ArrowLinks = std::map<Arrow, std::vector<Arrow>>;

    Arrow
    reversed(const Arrow &arrow)
    {
      return {arrow.second, arrow.first};
    }

    void
    link_arrows(ArrowLinks &links, const Arrow &a, const Arrow &b)
    {
      links[a].push_back(b);
      links[b].push_back(a);
      links[reversed(a)].push_back(reversed(b));
      links[reversed(b)].push_back(reversed(a));
    }

    template <int dim>
    ArrowLinks
    link_parallel_edges(const CoarseMesh<dim> &mesh)
    {
      ArrowLinks links;
      for (const auto &cell : mesh.cells)
        for (unsigned int step = 1; step < cell.size(); step *= 2)
          for (unsigned int v = 1; v < cell.size(); ++v)
            if ((v & step) == 0)
              link_arrows(links, {cell[0], cell[step]}, {cell[v], cell[v + step]});

      for (const auto &images : mesh.periodic_images)
        for (const auto &entry : links)
          if (const auto [from, to] = entry.first; images.count(from) && images.count(to))
            if (const Arrow image{images.at(from), images.at(to)}; links.count(image))
              link_arrows(links, entry.first, image);
      return links;
    }

    /// One arrow for each edge.
    template <int dim>
    std::set<Arrow>
    choose_arrows(const CoarseMesh<dim> &mesh)
    {
      const ArrowLinks links = link_parallel_edges(mesh);

      std::set<Arrow> chosen;
      for (const auto &entry : links)
        {
          const Arrow seed = entry.first;
          if (chosen.count(seed) || chosen.count(reversed(seed)))
            continue;

          // Arrows that point up the axes keep the faces of a box-like mesh in one orientation,
          // which fills the SIMD lanes of the face loops.
          double rise = 0;
          for (unsigned int d = 0; d < dim; ++d)
            rise += std::pow(mesh.vertices[seed.second][d] - mesh.vertices[seed.first][d], 3);

          std::vector<Arrow> front{rise > 0 ? seed : reversed(seed)};
          while (!front.empty())
            {
              const Arrow arrow = front.back();
              front.pop_back();
              if (chosen.count(reversed(arrow)))
                throw InputError("Its edges cannot be oriented: a layer of cells closes on itself "
                                 "like a Moebius strip.");
              if (chosen.insert(arrow).second)
                front.insert(front.end(), links.at(arrow).begin(), links.at(arrow).end());
            }
        }
      return chosen;
    }
  } // namespace

  template <int dim>
  void
  orient_cells(CoarseMesh<dim> &mesh)
  {
    const std::set<Arrow> arrows = choose_arrows(mesh);
    for (unsigned int c = 0; c < mesh.cells.size(); ++c)
      {
        auto cell        = mesh.cells[c];
        bool left_handed = false;
        for (unsigned int d = 0; d < dim; ++d)
          if (arrows.count({cell[0], cell[1U << d]}) == 0)
            {
              cell        = mesh.mirrored(cell, d);
              left_handed = !left_handed;
            }

        // Exchanging the first two axes restores the handedness and reverses no edge.
        if (left_handed)
          for (unsigned int v = 0; v < cell.size(); v += 4)
            std::swap(cell[v + 1], cell[v + 2]);
        mesh.renumber(c, cell);
      }
  }

  template void
  orient_cells(CoarseMesh<2> &);
  template void
  orient_cells(CoarseMesh<3> &);
} // namespace DGDissipation::internal
