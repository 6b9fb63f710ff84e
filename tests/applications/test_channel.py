"""The turbulent channel, which takes minutes: scripts/test -C Long -R channel.long"""
import math

from harness import ROOT, ApplicationTest


class Channel(ApplicationTest):
    def test_friction_is_that_of_an_independent_solver(self):
        text = self.run_case(file=ROOT / "prm" / "channel_180.prm", ranks=2)
        summary = self.summary()
        for name, value, error in [("re_tau", 186.8, 0.6), ("centre_velocity_plus", 17.51, 0.07),
                                   ("peak_u_rms_plus", 2.52, 0.01)]:
            own = summary["statistics"][name]
            self.assertLess(own["error"], 0.01 * value)
            self.assertAlmostEqual(own["value"], value, delta=3 * math.hypot(error, own["error"]))
        self.assertLess(abs(summary["verdict"]["time_stepping_share"]), 0.005)
        self.assertNotIn("Warning", text)
