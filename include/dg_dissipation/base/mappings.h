#ifndef dg_dissipation_base_mappings_h
#define dg_dissipation_base_mappings_h

#include <deal.II/fe/mapping.h>

#include <deal.II/hp/mapping_collection.h>

#include <vector>

namespace DGDissipation::internal
{
  /// Refers to a caller's mapping, or to one for each element.
  template <int dim>
  struct Mappings
  {
    explicit Mappings(const dealii::Mapping<dim> &mapping)
      : list{&mapping}
    {}

    explicit Mappings(const dealii::hp::MappingCollection<dim> &collection)
    {
      for (unsigned int i = 0; i < collection.size(); ++i)
        list.push_back(&collection[i]);
    }

    const dealii::Mapping<dim> &
    operator[](const unsigned int fe_index) const
    {
      return *list[list.size() == 1 ? 0 : fe_index];
    }

    std::vector<const dealii::Mapping<dim> *> list;
  };
} // namespace DGDissipation::internal

#endif
