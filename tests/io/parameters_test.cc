#include "io/input/parameters.h"

#include <deal.II/base/parameter_handler.h>

#include "base/errors.h"
#include "io/input/initial_velocity.h"
#include "io/input/parameter_entries.h"
#include "io/text.h"
#include "support.h"

namespace DGDissipation::internal
{
  class ParameterInput : public ScratchFolder
  {
  protected:
    Parameters
    read(const std::string &text, const std::vector<std::string> &overrides = {}) const
    {
      return read_parameters(write("my case.prm", text), overrides, MPI_COMM_WORLD);
    }

    void
    expect_refusal(const std::string &text, const std::vector<std::string> &parts) const
    {
      expect_error<InputError>([&] { read(text); }, parts);
    }
  };

  namespace
  {
    const std::string clean_file = "subsection Flow\n"
                                   "  set Reynolds number = 250\n"
                                   "end\n"
                                   "subsection Mesh\n"
                                   "  set Cells = 3, 4, 2\n"
                                   "  set Lengths = pi\n"
                                   "  set Boundary = periodic, free-slip, periodic\n"
                                   "end\n";

    /// ASCII as UTF-16 or UTF-32.
    std::string
    widen(const std::string &text, const unsigned int width, const bool is_big_endian)
    {
      std::string bytes(text.size() * width, '\0');
      for (std::size_t i = 0; i < text.size(); ++i)
        bytes[i * width + (is_big_endian ? width - 1 : 0)] = text[i];
      return bytes;
    }
  } // namespace


  TEST_F(ParameterInput, DefaultsAreThePapersCase)
  {
    const Parameters p = read("");
    EXPECT_EQ(p.dim, 3U);
    EXPECT_EQ(p.mesh.cells, (std::array<unsigned int, 3>{{8U, 8U, 8U}}));
    EXPECT_EQ(p.mesh.lengths[2], 2 * M_PI);
    EXPECT_TRUE(p.mesh.is_box() && p.initial_velocity.empty() && !p.time.time_step);
    EXPECT_EQ(p.scheme.viscosity, 1. / 1600);
    EXPECT_EQ(p.scheme.penalty(), 30);
    EXPECT_EQ(p.end_time, 20);
    EXPECT_EQ(p.output.row_interval, 0.1);
    EXPECT_EQ(p.output.directory, "results/my case");
    EXPECT_EQ(p.warnings,
              std::vector{folder + "/my case.prm sets no entry, so the defaults apply."});
  }


  TEST_F(ParameterInput, FilesAsPeopleSaveThemGiveTheCleanResult)
  {
    const Parameters clean = read(clean_file);
    EXPECT_EQ(clean.scheme.viscosity, 1. / 250);
    EXPECT_EQ(clean.mesh.cells, (std::array<unsigned int, 3>{{3U, 4U, 2U}}));
    EXPECT_EQ(clean.mesh.periodic, (std::array<bool, 3>{{true, false, true}}));

    const std::string crlf = replace_all(clean_file, "\n", "\r\n");
    for (const std::string &variant :
         {"\xEF\xBB\xBF" + clean_file,
          "\xFF\xFE" + widen(crlf, 2, false),
          "\xFE\xFF" + widen(clean_file, 2, true),
          widen(clean_file, 2, false),
          widen(clean_file, 4, true),
          "# Schr\xF6\x64\x65r, 8\xB3 cells\n" + clean_file,
          crlf,
          replace_all(clean_file, "\n", "\r"),
          replace_all(clean_file, " ", "\t"),
          replace_all(clean_file, " ", "\u00A0 "),
          trim(clean_file),
          replace_all(clean_file, "set Reynolds number", "SET reynolds  NUMBER"),
          replace_all(replace_all(clean_file, "free-slip", "Free-Slip"), "pi", "PI"),
          replace_all(clean_file, "250", "+2.5E2 # a comment"),
          replace_all(clean_file, "3, 4, ", "3.0, 4, \\\n  "),
          clean_file + "set Flow/Reynolds number = 2.5e2\n"})
      EXPECT_EQ(read(variant).identity, clean.identity) << variant;
  }


  TEST_F(ParameterInput, LaterSourcesOverrideEarlierOnes)
  {
    write("base.prm", clean_file);
    const Parameters p = read("include base.prm\nset Mesh/Cells = 5\nset Time/End time = 1",
                              {"time / end TIME = 2", "Time/Wall time limit=1:02:03"});
    EXPECT_EQ(p.scheme.viscosity, 1. / 250);
    EXPECT_EQ(p.mesh.cells[1], 5U);
    EXPECT_EQ(p.end_time, 2);
    EXPECT_EQ(p.wall_time_limit, 3723);
  }


  TEST_F(ParameterInput, PathsStayText)
  {
    EXPECT_EQ(read("set Mesh/File = a b.msh").mesh.file, folder + "/a b.msh");

    const std::string name = "é \"a\" & <b> $c #d\\";
    const Parameters  p    = read(clean_file, {"Output/Directory=" + name});
    EXPECT_EQ(read(print_parameters(p)).output.directory, name);
    EXPECT_EQ(read(print_parameters(p)).values, p.values);

    const Parameters latin = read("set Output/Directory = caf\xE9");
    EXPECT_EQ(latin.output.directory, "café");
    EXPECT_EQ(latin.warnings.size(), 1U);
  }


  TEST_F(ParameterInput, DealIIReadsThePrintedFile)
  {
    dealii::ParameterHandler handler;
    for (const auto &entry : parameter_entries())
      {
        const auto path = split(entry.name, '/');
        handler.enter_subsection(path[0]);
        handler.declare_entry(path[1], "unset");
        handler.leave_subsection();
      }
    handler.parse_input_from_string(print_parameters(read(clean_file)));
    EXPECT_EQ(handler.get({"Mesh"}, "Cells"), "3, 4, 2");
    EXPECT_EQ(handler.get({"Output"}, "Spectrum times"), "");
  }


  TEST_F(ParameterInput, MisspellingNamesFileLineAndNearestEntry)
  {
    expect_refusal(replace_all(clean_file, "Reynolds", "Renolds"),
                   {"my case.prm, line 2", "'Flow/Reynolds number'?"});
    expect_refusal(replace_all(clean_file, "Mesh", "Mehs"), {"line 4", "'Mesh'?"});
    expect_refusal(replace_all(clean_file, "Cells", "Degree"),
                   {"line 5", "'Discretization/Degree'?"});
    expect_refusal("set Discretization/Penalty = 2", {"'Discretization/Penalty factor'?"});
    expect_error<InputError>([&] { read("", {"Time/End=1"}); }, {"--set", "'Time/End time'?"});
  }


  TEST_F(ParameterInput, BrokenFilesAreRefused)
  {
    expect_refusal(clean_file + "set Mesh/Cells = 4", {"line 9", "twice", "line 5"});
    expect_refusal(clean_file + "end", {"line 9", "closes no subsection"});
    expect_refusal("subsection Mesh\nset Cells = 2", {"line 1", "no 'end'"});
    expect_refusal("subsection Mesh\nsubsection Flow", {"line 2", "needs an 'end'"});
    expect_refusal("Cells = 2", {"line 1", "expected 'set"});
    expect_refusal("set Output/Directory = a\\\nset Mesh/Cells = 2", {"line 1", "backslash"});
    expect_refusal("include my case.prm", {"include itself"});
    expect_refusal("include missing.prm", {"missing.prm", "No such file"});
    expect_refusal(std::string("PK\3\4\0\0", 6), {"not a text file"});
    expect_refusal(std::string((1 << 20) + 1, '#'), {"1 MiB"});
    expect_error<InputError>([&] { read_parameters(folder, {}, MPI_COMM_WORLD); }, {"directory"});
  }


  TEST_F(ParameterInput, BadValuesAreRefusedWithTheCause)
  {
    for (const auto &[line, cause] : std::vector<std::pair<std::string, std::string>>{
           {"Flow/Reynolds number = 1,5", "ambiguous"},
           {"Flow/Reynolds number = 1 600", "expected a number"},
           {"Flow/Reynolds number =", "expected a number"},
           {"Flow/Reynolds number = NaN", "finite"},
           {"Flow/Reynolds number = 1e999", "finite"},
           {"Flow/Reynolds number = 0", "positive"},
           {"Flow/Initial velocity = taylor green", "expected taylor-green"},
           {"Flow/Initial velocity = x; y", "3 expressions"},
           {"Flow/Initial velocity = sin(x; 0; 0", "parenthes"},
           {"Flow/Initial velocity = w; 0; 0", "not a valid expression"},
           {"Flow/Initial velocity = 0,5*y; 0; 0", "ambiguous"},
           {"Flow/Initial velocity = if(y = 0, 1, 2); 0; 0", "=="},
           {"Mesh/Dimension = 1", "from 2 to 3"},
           {"Mesh/Cells = 0", "whole number"},
           {"Mesh/Cells = 2.5", "whole number"},
           {"Mesh/Cells = 4294967297", "whole number"},
           {"Mesh/Cells = 4194304", "too large"},
           {"Mesh/Cells = 2, 2", "found 2"},
           {"Mesh/Lengths = 6,28", "ambiguous"},
           {"Mesh/Lengths = 1/0", "finite"},
           {"Mesh/Lengths = 1 + x", "not a valid expression"},
           {"Mesh/Boundary = wall", "periodic or free-slip"},
           {"Discretization/Degree = 9", "from 1 to 8"},
           {"Discretization/Upwind factor = -1", "negative"},
           {"Discretization/Divergence penalty = 1", "Method = dg"},
           {"Time/End time = -1", "negative"},
           {"Time/Time step = 1e-30", "steps"},
           {"Time/Wall time limit = 1:30", "hours:minutes:seconds"},
           {"Output/Interval = 1e-9", "rows"},
           {"Output/Spectrum times = 1\nset Mesh/Deformation = 0.05", "need a box"}})
      expect_refusal("set " + line, {"line 1", trim(line.substr(0, line.find('='))), cause});
  }


  TEST_F(ParameterInput, DoubtfulValuesGetAWarning)
  {
    for (const char *const text : {"set Mesh/Dimension = 2\nset Mesh/Lengths = 6,28",
                                   "set Output/Spectrum times = 21",
                                   "set Mesh/File = a.msh\nset Mesh/Cells = 2"})
      EXPECT_EQ(read(text).warnings.size(), 1U) << text;
    EXPECT_EQ(InitialVelocity<3>(read("set Mesh/Lengths = pi")).warnings().size(), 1U);
  }


  TEST_F(ParameterInput, TaylorGreenFitsTheWalls)
  {
    const dealii::Point<3> point(0.3, 1.1, 2.5);
    for (const auto &[box, expressions] :
         {std::pair{"", "cos(x)*sin(y)*sin(z); -sin(x)*cos(y)*sin(z); 0"},
          {"set Mesh/Boundary = free-slip\nset Mesh/Lengths = pi",
           "sin(x)*cos(y)*cos(z); -cos(x)*sin(y)*cos(z); 0"}})
      {
        const InitialVelocity<3> compiled(read(box));
        const InitialVelocity<3> parsed(
          read(box, {std::string("Flow/Initial velocity=") + expressions}));
        EXPECT_TRUE(compiled.warnings().empty());
        for (unsigned int c = 0; c < 3; ++c)
          EXPECT_NEAR(compiled.value(point, c), parsed.value(point, c), 1e-15);
      }
  }


  TEST_F(ParameterInput, FieldThatIsNotFiniteIsRefusedOnAllRanks)
  {
    const auto probe = [&](const std::string &expression) {
      const InitialVelocity<2> velocity(
        read("set Mesh/Dimension = 2", {"Flow/Initial velocity=0;" + expression}));
      run_on_root(MPI_COMM_WORLD, [&] { velocity.value({0.5, 2}, 1); });
      velocity.check_finite(MPI_COMM_WORLD);
    };
    expect_error<InputError>([&] { probe("sqrt(x - 1)"); }, {"not finite at (0.5, 2)"});
    expect_error<InputError>([&] { probe("1/x"); }, {"not finite at (0, 0)"});
    EXPECT_NO_THROW(probe("sin(x)/x"));
  }
} // namespace DGDissipation::internal
