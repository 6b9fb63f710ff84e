#include <deal.II/base/mpi.h>

#include <gtest/gtest.h>

#include <iostream>

int
main(int argc, char **argv)
{
  const dealii::Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);

  // The other ranks report their failures only.
  if (dealii::Utilities::MPI::this_mpi_process(MPI_COMM_WORLD) != 0)
    GTEST_FLAG_SET(brief, true);
  testing::InitGoogleTest(&argc, argv);

  const int status = RUN_ALL_TESTS();
  if (testing::UnitTest::GetInstance()->test_to_run_count() == 0)
    {
      std::cerr << "The filter selects no test.\n";
      return 1;
    }
  return dealii::Utilities::MPI::max(status, MPI_COMM_WORLD);
}
