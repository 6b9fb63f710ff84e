#ifndef dg_dissipation_flow_flow_fields_h
#define dg_dissipation_flow_flow_fields_h

#include <deal.II/dofs/dof_handler.h>

#include <deal.II/lac/la_parallel_vector.h>
#include <deal.II/lac/vector.h>

#include <map>
#include <string>

#include "grid/mesh.h"

namespace DGDissipation::internal
{
  /// The solution at one time, as ordinary deal.II fields.
  template <int dim>
  struct FlowFields
  {
    const Mesh<dim> *mesh = nullptr;

    /// Has FESystem(FE_DGQArbitraryNodes(QGauss<1>(p + 1)), dim).
    const dealii::DoFHandler<dim> *dof_handler = nullptr;

    /// The physical components.
    dealii::LinearAlgebra::distributed::Vector<double> velocity;

    /// In the first component.
    dealii::LinearAlgebra::distributed::Vector<double> pressure;

    /// The mean rates on each cell, including nu, by active cell index.
    dealii::Vector<double> physical_dissipation;
    dealii::Vector<double> numerical_dissipation;

    /// The same for the other terms that take energy, by their columns.
    std::map<std::string, dealii::Vector<double>> other_dissipation;
  };
} // namespace DGDissipation::internal

#endif
