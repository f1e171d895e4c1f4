import os
import warnings

import openpyxl
import pandas as pd
import pytest
from matplotlib.figure import Figure
from PIL import Image
from support.files import RATES, assert_rates, read

import msl_explore as msl
from msl_explore import plots

ODD = ["=1+1", "_hidden", "$a^$ & 50%", "<b>x</b>", "[a]\\input"]


@pytest.fixture
def odd_rates():
    return msl.Rates({(state, "dead"): 0.1 for state in ODD}, [0, "1+"])


@pytest.mark.parametrize("ending", ["csv", "xlsx"])
def test_rates_come_back_with_their_names(tmp_path, odd_rates, ending):
    msl.export(odd_rates, path := tmp_path / f"rates.{ending}")
    assert_rates(msl.read_file(path), dict.fromkeys(odd_rates.transitions, 0.1), [0, 1])


@pytest.mark.parametrize("end", [60, float("inf")])
@pytest.mark.parametrize("ending", ["csv", "xlsx"])
def test_an_ordinary_table_comes_back(tmp_path, ending, end):
    table = msl.single_decrement([0, 20, 40], mx=[0.01, 0.02, 0.05], end=end)
    msl.export(table, path := tmp_path / f"table.{ending}")
    pd.testing.assert_frame_equal(msl.read_file(path).data.to_frame(), table.to_frame())


def test_no_name_becomes_a_formula(tmp_path, odd_rates):
    msl.export(msl.life_table(odd_rates).conditional_expectancy(), tmp_path / "e.xlsx")
    msl.export(odd_rates, tmp_path / "rates.csv")
    sheet = openpyxl.load_workbook(tmp_path / "e.xlsx").active
    assert [(sheet[at].value, sheet[at].data_type) for at in ("B1", "A2")] == [("=1+1", "s")] * 2
    assert sheet["B2"].value == pytest.approx(10)
    assert (tmp_path / "rates.csv").read_text().splitlines()[1] == "0,'=1+1,dead,0.1"


def test_latex(tmp_path):
    years = pd.Series([12.34567, 0.5, 1, 2, 3], pd.Index(ODD, name="state"), name="years")
    msl.export(years, tmp_path / "years.tex")
    assert (tmp_path / "years.tex").read_text().splitlines()[:9] == [
        r"\begin{tabular}{lr}",
        r"\hline",
        r"state & years \\",
        r"\hline",
        r"=1+1 & 12.346 \\",
        r"\_hidden & 0.500 \\",
        r"\$a\textasciicircum{}\$ \& 50\% & 1.000 \\",
        r"\textless{}b\textgreater{}x\textless{}/b\textgreater{} & 2.000 \\",
        r"{[}a]\textbackslash{}input & 3.000 \\",
    ]


def test_names_stay_text_in_html():
    reading = read(RATES.replace("well", "<b>x</b>").replace("rate", "rate,<i>"))
    for shown in (reading, reading.data, reading.table()):
        assert not {"<b>", "<i>"} & {tag for tag in ("<b>", "<i>") if tag in shown._repr_html_()}


def test_figures_in_three_formats(tmp_path, odd_rates):
    ax = plots.occupancy(msl.life_table(odd_rates), Figure().subplots())
    assert len(ax.get_legend().get_texts()) == len(ODD) + 1
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        for ending in ("png", "SVG", "pdf"):
            msl.export(ax, tmp_path / f"figure.{ending}")
    assert Image.open(tmp_path / "figure.png").width > 1000
    assert b"<svg" in (tmp_path / "figure.SVG").read_bytes()
    assert (tmp_path / "figure.pdf").read_bytes().startswith(b"%PDF")


def test_a_failed_write_leaves_the_old_file_and_nothing_else(tmp_path, odd_rates, monkeypatch):
    def disk_full(_):
        raise OSError(28, "No space left on device")

    (path := tmp_path / "results.csv").write_text("my work")
    monkeypatch.setattr(os, "fsync", disk_full)
    with pytest.raises(msl.InputError, match="No space left"):
        msl.export(odd_rates, path)
    assert [(file, file.read_text()) for file in tmp_path.iterdir()] == [(path, "my work")]


def test_an_input_is_not_replaced_under_any_name(tmp_path):
    (path := tmp_path / "data.csv").write_text(RATES)
    (link := tmp_path / "link.csv").symlink_to(path)
    table = msl.read_file(path).table()
    for name in (path, link, tmp_path / ".." / tmp_path.name / "data.csv"):
        with pytest.raises(msl.InputError, match="read as input"):
            msl.export(table, name)
    assert path.read_text() == RATES
    msl.export(table, path, replace_input=True)
    assert path.read_text().startswith("age,survivors well")


@pytest.mark.parametrize(
    ("name", "message"),
    [("a.docx", "ending"), ("a.png", "Rates as a figure"), ("no/a.csv", "folder")],
)
def test_what_cannot_be_written(tmp_path, odd_rates, name, message):
    with pytest.raises(msl.InputError, match=message):
        msl.export(odd_rates, tmp_path / name)
    assert not list(tmp_path.iterdir())
