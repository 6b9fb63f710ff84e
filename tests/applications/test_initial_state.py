"""Runs that start from the velocity of an earlier one."""
from harness import HERE, ApplicationTest

CHANNEL = HERE / "cases" / "wall_graded.prm"


class InitialState(ApplicationTest):
    def setUp(self):
        super().setUp()
        self.earlier = self.scratch / "earlier"
        self.entry = f"Flow/Initial state={self.earlier}"

    def test_same_space_goes_on_as_the_earlier_run_would(self):
        settings = ["Mesh/Deformation=0.03", "Time/Time step=0.05"]
        self.run_case(*settings, "Time/End time=0.5", out=self.earlier)
        self.run_case(*settings, self.entry + "/checkpoint.bin", "Time/End time=0.5", ranks=2)
        self.run_case(*settings, out=self.earlier, resume=True)
        for row, other in zip(self.rows(), self.rows(self.earlier)[2:], strict=True):
            self.assertEqual(row["time"] + 0.5, other["time"])
            self.assertAlmostEqual(row["physical"], other["physical"], delta=1e-10)

    def test_larger_space_holds_the_same_field(self):
        self.run_case(file=CHANNEL, out=self.earlier)
        last = self.rows(self.earlier)[-1]
        for settings in [["Discretization/Degree=5"], ["Mesh/Cells=6, 4, 4"],
                         ["Discretization/Degree=4", "Discretization/Method=dg"],
                         ["Mesh/Cells=6, 4, 2", "Mesh/Lengths=4*pi, 2, pi"]]:
            self.run_case(self.entry, *settings, "Time/End time=0", file=CHANNEL, ranks=3)
            for name in ("kinetic_energy", "enstrophy", "physical_broken"):
                self.assertAlmostEqual(self.rows()[0][name], last[name], delta=1e-11, msg=settings)

        self.run_case(self.entry, "Mesh/Cells=5, 7, 3", "Mesh/Stretching=0, 1, 0",
                      "Time/End time=0", "Mesh/Deformation=0.02", file=CHANNEL)
        self.assertAlmostEqual(self.rows()[0]["kinetic_energy"], last["kinetic_energy"], delta=1e-4)

    def test_held_flow_rate_survives_another_mesh(self):
        case = ["Flow/Initial velocity=1 - (y - 1)^12; 0; 0", "Statistics/Start time=0"]
        self.run_case(*case, "Discretization/Degree=1", file=CHANNEL, out=self.earlier)
        self.run_case(*case, self.entry, "Mesh/Cells=2, 5, 1", file=CHANNEL, ranks=3)
        self.assertAlmostEqual(self.summary()["statistics"]["bulk_velocity"]["value"], 12 / 13,
                               delta=1e-12)

    def test_resume_does_not_need_the_earlier_run(self):
        self.run_case(out=self.earlier)
        self.run_case(self.entry, "Time/End time=0.5")
        self.earlier.rename(self.scratch / "moved")
        self.assertIn("Resuming", self.run_case(self.entry + "/", resume=True))
        self.assertIn("Flow/Initial state was", self.run_case(resume=True, status=2))

    def test_refusals(self):
        def refusal(*settings, **options):
            text = self.run_case(self.entry, *settings, ranks=2, status=2, **options)
            self.assertFalse(self.out.exists())
            return text

        self.assertIn("does not exist", refusal())
        self.run_case("Time/End time=0", out=self.earlier)
        self.assertIn("has 2 dimensions", refusal(file=CHANNEL))
        self.assertIn("whole factor", refusal("Mesh/Lengths=3*pi"))

        file = self.earlier / "checkpoint.bin"
        file.write_bytes(file.read_bytes()[:-3] + b"abc")
        self.assertIn("checksum", refusal())
        self.assertIn("checksum", refusal("Discretization/Degree=3"))

        self.run_case("Time/End time=0", "Mesh/Deformation=0.03", out=self.earlier)
        self.assertIn("needs the same ones", refusal())
