"""Looks into the figures of scripts/plot."""
from harness import ApplicationTest
from synthetic import module

plot = module("commands.plot")


def runs_in(*folders):
    return plot.read_runs(folders, [folder.name for folder in folders])


def statistics_of(*folders):
    return plot.draw_statistics(plot.averages_of(runs_in(*folders)), [])


def legend_of(axes):
    return [text.get_text() for text in axes.get_legend().get_texts()]


class PictureTest(ApplicationTest):
    def assert_line(self, line, expected):
        for value, exact in zip(line.get_ydata(), expected, strict=True):
            self.assertAlmostEqual(value, exact, delta=1e-10)

    def pictures(self, *folders):
        text = self.run_script("plot", *folders)
        self.assertNotIn("Warning", text)
        return [line.rpartition("/")[2] for line in text.splitlines()]
