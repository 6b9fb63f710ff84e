#include <deal.II/base/parameter_handler.h>

#include <stdexcept>

#include "../support/mutations.h"
#include "base/errors.h"
#include "base/text.h"
#include "io/input/parameter_entries.h"
#include "io/input/parameters.h"
#include "io/input/run_length.h"
#include "run/initial_velocity.h"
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
    EXPECT_EQ(clean.mesh.periodic(), (std::array<bool, 3>{{true, false, true}}));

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


  TEST_F(ParameterInput, NamesOfOtherSolversGetAHint)
  {
    for (const auto &[names, hint] : std::vector<std::pair<std::string, std::string>>{
           {"Flow/Viscosity, nu, Flow/Kinematic viscosity, Flow/viscocity, dynamic_viscosity",
            "'Flow/Reynolds number'? It is the inverse"},
           {"Re, Flow/Reynolds, reynolds_number", "'Flow/Reynolds number'?"},
           {"CFL, Time/Courant number, Time/maxCo", "'Time/Time step'? There is no CFL"},
           {"dt, Time/deltaT, Time/Time step size, Time/Step", "'Time/Time step'?"},
           {"Time/endTime, t_end, Time/Final time, Time/numSteps", "'Time/End time'?"},
           {"Discretization/Order, Polynomial degree, k", "'Discretization/Degree'?"},
           {"Time/Scheme, Time/Order", "'Time/Integrator'?"},
           {"Discretization/Scheme", "'Discretization/Method'?"},
           {"Mesh/nx, Mesh/Number of elements, Mesh/Global refinements", "'Mesh/Cells'?"},
           {"Mesh/File name, mesh_file", "'Mesh/File'?"},
           {"Output/File name, Output/Folder", "'Output/Directory'?"},
           {"Time/Walltime", "'Time/Wall time limit'?"},
           {"Flow/Density", "density 1"},
           {"Flow/Eddy viscosity", "Model/Eddy viscosity"},
           {"Time/Restart", "--resume"},
           {"Flow/Gravity, Flow/Temperature", "'. The option --print-parameters"}})
      for (const auto &name : split(names, ','))
        expect_refusal("set " + name + " = 1", {"line 1", "unknown entry '" + name, hint});
    expect_refusal("subsection Physical properties\nend", {"'Flow'?"});
    expect_refusal("subsection Discretisation\nend", {"'Discretization'?"});
  }


  TEST_F(ParameterInput, WallTimeHasSlurmsForms)
  {
    constexpr double minute = 60, hour = 60 * minute, day = 24 * hour;
    for (const auto &[text, seconds] :
         std::vector<std::pair<std::string, double>>{{"1-12:00:00", day + 12 * hour},
                                                     {"1-12", day + 12 * hour},
                                                     {"1-12:30", day + 12 * hour + 30 * minute},
                                                     {"10-00:01:02", 10 * day + minute + 2},
                                                     {"0-2", 2 * hour},
                                                     {"36:00:08", 36 * hour + 8},
                                                     {"59:30", 59 * minute + 30},
                                                     {"UNLIMITED", 0},
                                                     {"infinite", 0},
                                                     {"90", 90},
                                                     {"1e-6", 1e-6}})
      {
        const Parameters p = read("set Time/Wall time limit = " + text);
        EXPECT_EQ(p.wall_time_limit, seconds) << text;
        EXPECT_EQ(p.warnings.size(), text == "59:30" ? 1U : 0U) << text;
      }
  }


  TEST_F(ParameterInput, CommasThatMayBeDecimalGetAWarning)
  {
    const auto warnings = [&](const std::string &line) {
      return join(read("set " + line).warnings, "\n");
    };
    for (const char *const line : {"Output/Spectrum times = 0,5",
                                   "Output/Spectrum times = 0,5, 1,5",
                                   "Output/Spectrum times = 0,5 , 6,7",
                                   "Output/Spectrum times = 0,5,1,5",
                                   "Output/Spectrum times = 1, 2,5, 7,8",
                                   "Mesh/Lengths = 6,28, 3",
                                   "Mesh/Lengths = pi,1,5*pi",
                                   "Mesh/Refinement region = x < max(y, 0,5)",
                                   "Flow/Initial velocity = sin(MIN (y,0,5)); 0; 0"})
      EXPECT_NE(warnings(line).find("write a decimal point"), std::string::npos) << line;
    EXPECT_NE(warnings("Output/Spectrum times = 0,5, 1,5").find("list 0 and 5 and 1 and 5."),
              std::string::npos);

    for (const char *const line :
         {"Output/Spectrum times = 0,5,10,15",
          "Output/Spectrum times = 9, 0.5, 1.5",
          "Mesh/Cells = 2,3, 4",
          "Mesh/Lengths = 3,2,1",
          "Mesh/Lengths = pow(2,3)",
          "Flow/Initial velocity = if(y<pi,1,0); max(0,5*x); min(x, 0, 5)"})
      EXPECT_EQ(warnings(line), "") << line;
  }


  TEST_F(ParameterInput, AutomaticStepsHaveTheLimitOfFixedOnes)
  {
    // 20 / 2e-8 is the limit.
    const Parameters p = read("");
    EXPECT_NO_THROW(check_run_length(p, 0, 2.1e-8, true));
    EXPECT_NO_THROW(read("set Time/Time step = 2.1e-8"));
    expect_error<InputError>([&] { check_run_length(p, 0, 1.6e-8, true); },
                             {"1.25e+09 steps", "imex"});
    expect_refusal("set Time/Time step = 1.6e-8", {"1.25e+09 steps"});

    EXPECT_NO_THROW(check_run_length(p, 10, 1.6e-8, true));
    EXPECT_NO_THROW(check_run_length(p, 20, 0, true));
    EXPECT_NO_THROW(check_run_length(read("set Time/Time step = 1"), 0, 1e-20, true));
    expect_error<InputError>([&] { check_run_length(p, 0, 0, false); }, {"Convection"});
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
    write("half.prm", std::string(1 << 19, '\r'));
    expect_refusal("include half.prm\ninclude half.prm", {"half.prm", "1 MiB"});
    expect_refusal(join(std::vector<std::string>(2001, "set Mesh/Cells = 2"), "\n"),
                   {"line 2001", "more than 2000"});
    expect_refusal("subsection " + std::string(201, 'a'), {"too long"});
    expect_refusal("set Mesh/Cells" + std::string(100, ' ') + "x = 2", {"unknown entry"});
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
           {"Flow/Initial velocity = sin(0,5*y); 0; 0", "ambiguous"},
           {"Flow/Initial velocity = (0,5)*y; 0; 0", "ambiguous"},
           {"Flow/Initial velocity = rand_seed(x*y); 0; 0", "plain number"},
           {"Flow/Initial velocity = if(y = 0, 1, 2); 0; 0", "=="},
           {"Mesh/Dimension = 1", "from 2 to 3"},
           {"Mesh/Cells = 0", "whole number"},
           {"Mesh/Cells = 2.5", "whole number"},
           {"Mesh/Cells = 4294967297", "whole number"},
           {"Mesh/Cells = 4194304", "too large"},
           {"Mesh/Cells = 2, 2", "found 2"},
           {"Mesh/Lengths = 6,28", "ambiguous"},
           {"Mesh/Lengths = 6,28, 6,28, 3,14", "ambiguous"},
           {"Mesh/Lengths = 1 + rand()", "needs a position"},
           {"Flow/Initial velocity = rand(3); 0; 0", "no argument"},
           {"Flow/Force = rnd(); 0; 0", "random"},
           {"Time/End time = 1/0", "finite"},
           {"Time/End time = 2*x", "not a valid expression"},
           {"Time/Tolerance = 0.5", "from 1e-10 to 0.1"},
           {"Flow/Hold flow rate = 0; 1; 0\nset Mesh/Boundary = periodic, no-slip, periodic",
            "along y"},
           {"Mesh/Deformation = +-0.05", "expected a number"},
           {"Mesh/Lengths = 1/0", "finite"},
           {"Mesh/Lengths = 1 + x", "not a valid expression"},
           {"Mesh/Boundary = wall", "free-slip or no-slip"},
           {"Mesh/Stretching = 0, 30, 0", "collapses"},
           {"Mesh/Stretching = -1", "negative"},
           {"Mesh/File = a.msh\nset Mesh/Stretching = 1", "box only"},
           {"Flow/Force = 1/y; 0; 0", "not finite at (0, 0, 0)"},
           {"Flow/Force = 1/t; 0; 0", "not finite"},
           {"Flow/Force = 1; 0", "3 expressions"},
           {"Flow/Force = rand(); 0; 0", "random"},
           {"Flow/Initial velocity = t; 0; 0", "not a valid expression"},
           {"Flow/Hold flow rate = 1.5", "true or false"},
           {"Flow/Hold flow rate = true\nset Mesh/Boundary = no-slip, periodic, periodic", "walls"},
           {"Model/Eddy viscosity = dynamic", "vreman-isotropic or vreman-anisotropic"},
           {"Model/Constant = -0.1", "negative"},
           {"Statistics/Start time = 1\nset Mesh/File = a.msh", "need a box"},
           {"Output/Spectrum times = 1\nset Mesh/Stretching = 1", "equal cells"},
           {"Output/Spectrum times = 1\nset Mesh/Boundary = no-slip", "no-slip"},
           {"Discretization/Degree = 9", "from 1 to 8"},
           {"Discretization/Upwind factor = -1", "negative"},
           {"Discretization/Divergence penalty = 1", "Method = dg"},
           {"Time/End time = -1", "negative"},
           {"Time/Time step = 1e-30", "steps"},
           {"Time/Wall time limit = 1:12:00:00", "days-hours"},
           {"Time/Wall time limit = 12h", "hours:minutes:seconds"},
           {"Time/Wall time limit = 1-", "expected a number"},
           {"Time/Wall time limit = 1--2", "negative"},
           {"Time/Wall time limit = 1-2,5", "ambiguous"},
           {"Output/Spectrum times = 0,5; 1,5", "ambiguous"},
           {"Output/Spectrum times = 1 2", "separated by commas"},
           {"Output/Interval = 1e-9", "rows"},
           {"Output/Spectrum times = 1\nset Mesh/Deformation = 0.05", "need a box"}})
      expect_refusal("set " + line, {"line 1", trim(line.substr(0, line.find('='))), cause});
  }


  TEST_F(ParameterInput, DoubtfulValuesGetAWarning)
  {
    for (const char *const text :
         {"set Mesh/Dimension = 2\nset Mesh/Lengths = 6,28",
          "set Output/Spectrum times = 21",
          "set Statistics/Start time = 21",
          "set Mesh/Stretching = 1\nset Mesh/Boundary = periodic, no-slip, no-slip",
          "set Model/Constant = 0.1",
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


  using ParameterFuzzing = ParameterInput;

  TEST_F(ParameterFuzzing, DamagedFilesAreRefusedOrReadConsistently)
  {
    write("base.prm", clean_file);
    const std::string expressions =
      "set Mesh/Dimension = 2\n"
      "set Mesh/Lengths = 2*pi, max(1, 2^0.5, 3e-1)\n"
      "set Mesh/Refinement region = (x < pi & y >= 1) | x == 2 ? 1 : -atan2(y, x)\n"
      "set Flow/Initial velocity = if(y <= 0.5, tanh(30*(y - 0.25)), pow(x, 2)/3); \\\n"
      "  0.05*sin(2*pi*x) + sum(x, y, 1)*exp(-x^2) - sqrt(abs(int(y))) + rand_seed(4)\n";
    const std::string              others = "include base.prm # caf\xE9\r\n"
                                            "set Discretization/Method = dg\r\n"
                                            "set Discretization/Divergence penalty = 1.5\r\n"
                                            "set Time/Time step = 1e-2\r\n"
                                            "set Time/Time step = 0.01\r\n"
                                            "set Time/Wall time limit = 1-12:30:00\r\n"
                                            "set Output/Spectrum times = 0,5, 10.5, 21\r\n"
                                            "set Output/Directory = ~/\xE9 \\#1\r\n";
    const std::vector<std::string> seeds{clean_file,
                                         expressions,
                                         others,
                                         "\xFF\xFE" + widen(expressions, 2, false),
                                         widen(clean_file, 4, true),
                                         "set Mesh/File = a.msh\n" + expressions,
                                         print_parameters(read(clean_file))};

    const auto counts = testing::fuzz(seeds, [&](const std::string &bytes) {
      const Parameters p = read(bytes);
      if (p.dim == 2)
        InitialVelocity<2>(p).value({1, 2}, 1);
      else
        InitialVelocity<3>(p).value({1, 2, 3}, 2);

      // What a run saves as its effective parameters must describe the same run.
      try
        {
          if (read(print_parameters(p)).identity == p.identity)
            return;
        }
      catch (const InputError &error)
        {
          throw std::logic_error(std::string("The printed file is refused: ") + error.what());
        }
      throw std::logic_error("The printed file means something else.");
    });
    EXPECT_GT(counts.accepted, counts.refused / 20);
    EXPECT_GT(counts.refused, counts.accepted / 20);
  }
} // namespace DGDissipation::internal
