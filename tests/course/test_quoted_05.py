"""The numbers that lesson 05 quotes, and its map of negative probabilities."""

import numpy as np
import pytest
from matplotlib.path import Path
from support.gompertz import errors
from support.prose import Lesson

from msl_explore import compare_methods, datasets, explorers, symbolic

lesson = Lesson(5)


def test_the_border_and_a_valid_table_that_is_far_off():
    out, back = lesson.reads("to {}, and leave the rate of return at {}")
    border = 2 / (out - back)
    lesson.quotes("$n = 2/({} - {}) = {}$ years", out, back, border)
    explorer = explorers.linear_or_exponential(m12=out, m21=back, n=border)
    assert explorer.result["linear"][0] == pytest.approx(0, abs=1e-12)
    assert "No probability is negative" in explorer.sentence
    n, back = lesson.reads("set the width to {} and raise **Rate from 2 to 1** to {}")
    explorer.set(n=n)
    assert "a negative probability" in explorer.sentence
    explorer.set(m21=back)
    staying = explorer.result.loc[0, ["linear", "exponential"]]
    lesson.quotes("is then {} by the linear method and {} by the exponential", *staying)


def test_the_map_shades_what_the_derived_condition_says():
    explorer = explorers.linear_or_exponential(m21=1.0)
    points = np.random.RandomState(0).uniform([0.25, 0], [10, 2], (300, 2))
    regions = [Path(band.patch.get_xy()) for band in explorer._scene.regions]
    shaded = regions[0].contains_points(points) | regions[1].contains_points(points)
    negative = symbolic.negative_when().function()(m12=points[:, 1], m21=1.0, n=points[:, 0])
    assert shaded.tolist() == negative.tolist()


def test_the_exponential_methods_error():
    shown = {
        n: explorers.known_truth(width=n).result.sum(axis=1)["exponential"] for n in (5, 10, 1)
    }
    lesson.quotes("its error of {} years becomes {} in ten-year groups", -shown[5], -shown[10])
    lesson.quotes("and {} in single years", -shown[1])
    for width, error in shown.items():
        # The explorer's truth moves in tenths of a year; this one is continuous.
        assert error == pytest.approx(errors(width)["exponential"].total, abs=1e-4)


def test_how_far_the_methods_part_on_real_rates():
    def spread(rates, radix=None):
        years = compare_methods(rates, radix, terms=()).expectancy()
        return np.ptp(years.assign(total=years.sum(axis=1)).to_numpy(), axis=0).max()

    children = datasets.children()
    (bound,) = lesson.reads("agree to within {} years")
    assert bound / 2 < spread(children, dict.fromkeys(children.live, 1000)) <= bound
    lesson.quotes("differ by up to {} years", spread(datasets.two_regions()))


def test_what_halving_the_width_does():
    def gap(n, steps):
        linear = (1 - 0.4 * n / 2) / (1 + 0.4 * n / 2)
        return linear**steps - np.exp(-0.4 * n * steps)

    ratios = gap(0.01, 1) / gap(0.005, 1), gap(0.01, 400) / gap(0.005, 800)
    lesson.quotes("the gap in one interval by {}", ratios[0])
    lesson.quotes("should be divided by {}", ratios[1])
    lesson.quotes("the ratios approach {} and {}", *ratios)


def test_what_counts_is_width_times_rate():
    wide, narrow = lesson.reads("A rate of {} in a five-year group is as hard as a rate of {}")
    assert 5 * wide == pytest.approx(narrow)
