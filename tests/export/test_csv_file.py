import numpy as np
import pytest

from tests.samples import read_rows
from vmm_core.export.csv_file import (
    EXCEL_SEMICOLON,
    PLAIN,
    Table,
    csv_text,
    safe_filename,
    write_csv,
)


def cell(value):
    return read_rows(csv_text(Table(["a", "b"], [[value, 0]]), PLAIN))[0]["a"]


@pytest.mark.parametrize("text", ["=1+1", "+A1", "-2+3", "@SUM(A1)", " =A1", "\t=A1", "-x"])
def test_a_formula_stays_text(text):
    assert cell(text) == "'" + text


@pytest.mark.parametrize("text", ["-5", "-0.25", "-", 'say "a", b', "two\nlines", "Für Elise"])
def test_other_text_comes_back_as_it_was(text):
    assert cell(text) == text


def test_numbers():
    values = [-1.5, np.float32(0.5), 1 / 3, -0.0, float("nan"), None, 12]
    assert list(map(cell, values)) == ["-1.5", "0.5", "0.3333333333", "0", "", "", "12"]


def test_the_dialect_of_a_european_excel(tmp_path):
    write_csv(Table(["name", "bits"], [["é; v1.2", 1.25]]), tmp_path / "t.csv", EXCEL_SEMICOLON)
    assert (tmp_path / "t.csv").read_bytes() == '\ufeffname;bits\r\n"é; v1.2";1,25\r\n'.encode()


def test_rows_reach_the_disk_while_later_ones_are_still_to_come(tmp_path):
    sizes = []

    def rows():
        yield from ([n] for n in range(50_000))
        sizes.extend(path.stat().st_size for path in tmp_path.iterdir())

    write_csv(Table(["n"], rows()), tmp_path / "t.csv")
    assert sizes[0] > 200_000


@pytest.mark.parametrize(
    ("text", "name"), [("..", "unnamed"), ("C:\\a/b", "C_a_b"), ("NUL", "_NUL")]
)
def test_a_file_name_stays_in_its_folder(text, name):
    assert safe_filename(text) == name
