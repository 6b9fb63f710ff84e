import math
import resource

from harness import TINY, ApplicationTest, checkpoint_header, ranks_of


class Failures(ApplicationTest):
    def assert_nothing_is_lost(self, *settings):
        rows = self.rows()
        self.assertTrue(rows and all(math.isfinite(x) for row in rows for x in row.values()))
        self.assertEqual(list(self.out.rglob("*.incomplete")), [])
        time = float(checkpoint_header(self.out)["time"])
        text = self.run_case(*settings, f"Time/End time={time + 0.25}", resume=True)
        self.assertIn("Resuming", text)

    def test_error_that_only_some_ranks_meet(self):
        good, bad = [self.scratch, TINY], [self.scratch, TINY, "--set=Mesh/Cels=2"]
        for ranks in ([bad, good], [good, bad, bad]):
            text = self.finish(self.start_ranks(*ranks), status=2)
            self.assertEqual(text.count("Mesh/Cels"), 1)
            self.assertIn(f"on rank {ranks.index(bad)} on", text)

    def test_directory_that_one_rank_does_not_see(self):
        self.out = self.scratch / "results" / "tiny"
        elsewhere = self.scratch / "another node"
        elsewhere.mkdir()
        self.run_case()
        rows = self.rows()
        for options in (["--resume"], []):
            run = self.start_ranks([self.scratch, TINY, *options], [elsewhere, TINY, *options])
            self.assertRegex(self.finish(run, status=1), "rank 1 on .* does not see it")
        self.assertEqual(self.rows(self.out / "earlier_1"), rows)

    def test_blow_up(self):
        text = self.run_case("Time/Time step=1", "Time/End time=1000", "Output/Interval=1",
                             "Output/Checkpoint interval=1", ranks=2, status=1)
        self.assertRegex(text, "Error: .*blew up")
        self.assert_nothing_is_lost("Output/Interval=1")

    def test_unwritable_directory(self):
        self.out.touch()
        text = self.run_case(out=self.out / "below a file", ranks=2, status=1)
        self.assertIn("Cannot create the directory", text)

    def test_disk_that_is_full_for_one_rank(self):
        (self.out / "fields").mkdir(parents=True)
        (self.out / "fields" / "flow_00001.1.vtu.incomplete").symlink_to("/dev/full")
        text = self.run_case("Output/Field interval=0.5", ranks=2, status=1)
        self.assertIn("flow_00001.1.vtu.incomplete: No space left on device", text)
        self.assertEqual(len(self.rows()), 3)
        self.assert_nothing_is_lost()

    def test_quota_within_a_row_or_a_checkpoint(self):
        for rank, limit, interval, file in [(0, 50_001, 1e4, "dissipation.csv"),
                                            (1, 100, 0.1, "checkpoint.bin")]:
            with self.subTest(file):
                self.out = self.scratch / str(rank)
                run = self.start_case("Time/End time=1e4", f"Output/Checkpoint interval={interval}",
                                      ranks=2)
                self.wait_for((self.out / "checkpoint.bin").exists, run)
                resource.prlimit(ranks_of(run)[rank], resource.RLIMIT_FSIZE, (limit, limit))
                self.assertRegex(self.finish(run, status=1), f"{file}.*: File too large")
                self.assertTrue((self.out / "dissipation.csv").read_text().endswith("\n"))
                self.assert_nothing_is_lost()
