"""The same table gives the same result however it was saved, and doubt is never silent."""

import codecs
import csv
import re
import subprocess
import sys
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from matplotlib import cbook

from lessons_lib import tables
from lessons_lib.core import limits

NAMES = ["x", "y", "Höhe"]
ROWS = [[0.25, 15, 1234.5], [-1.5, 20, 980], [2, 1500, -0.125]]
BODY = "0.25,15,1234.5\n-1.5,20,980\n2,1500,-0.125\n"
PLAIN = "x,y,Höhe\n" + BODY
GERMAN = PLAIN.replace(",", ";").replace(".", ",")


@pytest.fixture(scope="module")
def save(tmp_path_factory):
    file = tmp_path_factory.mktemp("tables") / "table.csv"

    def write(content=""):
        file.write_bytes(content if isinstance(content, bytes) else content.encode())
        return file

    return write


def rows_of(table):
    return np.column_stack([table.points, table.values]).tolist()


def refusal(file, reader=tables.read, **options):
    """Return the complaint about a file, having checked that it is one sentence."""
    with pytest.raises(ValueError) as caught:
        reader(file, **options)
    message = str(caught.value)
    assert message.endswith(".") and "\n" not in message and not re.search(r"\w\. [A-Z]", message)
    return message


def workbook(file, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        page = book.create_sheet(title)
        for row in rows:
            page.append(row)
    book.save(file)
    return file


FORMS = {
    "plain": PLAIN,
    "utf-8 with a mark": PLAIN.encode("utf-8-sig"),
    "Excel's Unicode text": PLAIN.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
    "utf-16 big-endian": codecs.BOM_UTF16_BE + PLAIN.encode("utf-16-be"),
    "utf-16 without a mark": PLAIN.encode("utf-16-le"),
    "utf-32": PLAIN.encode("utf-32"),
    "Windows code page": PLAIN.encode("cp1252"),
    "CRLF": PLAIN.replace("\n", "\r\n"),
    "CR": PLAIN.replace("\n", "\r"),
    "no last line end": PLAIN.rstrip(),
    "DOS end of file": PLAIN + "\x1a",
    "semicolons": PLAIN.replace(",", ";"),
    "bars": PLAIN.replace(",", " | "),
    "spaces after commas": PLAIN.replace(",", ", "),
    "tabs after commas": PLAIN.replace(",", ",\t"),
    "aligned by spaces": "   x     y  Höhe\n0.25 \t 15  1234.5 \n-1.5  20 980\n 2 1500 -0.125\n",
    "aligned by tabs": "x\t\ty\tHöhe\n0.25\t15\t1234.5\n-1.5\t20\t\t980\n2\t\t1500\t-0.125\n",
    "sep= line": "sep=:\n" + PLAIN.replace(",", ":"),
    "decimal commas": GERMAN,
    "decimal commas and spaces": GERMAN.replace(";", " "),
    "decimal commas in quotes": 'x,y,Höhe\n"0,25",15,"1234,5"\n"-1,5",20,980\n2,1500,"-0,125"\n',
    "English thousands": PLAIN.replace("1234.5", '"1,234.5"').replace("1500", '"1,500"'),
    "German thousands": GERMAN.replace("1234", "1.234").replace("1500", "1.500"),
    "French thousands": GERMAN.replace("1234", "1\u202f234").replace("1500", "1 500"),
    "Swiss thousands": PLAIN.replace(",", ";").replace("1234", "1’234").replace("1500", "1'500"),
    "other spellings": "x,y,Höhe\n.25,+15,1.2345E+03\n−1.5,20.,980\n2,15e2,-1.25e-1\n",
    "all in quotes": re.sub(r"[^,\n]+", r'"\g<0>"', PLAIN),
    "title": "Survey of May 2024\n\n" + PLAIN,
    "title with commas": "Survey of the hill, north side, in May\n" + PLAIN,
    "title padded by Excel": "Survey;;\nYear;2024;\n;;\n" + GERMAN,
    "title of three words": "The north side\n" + PLAIN.replace(",", " "),
    "comments": '# a 5" probe; 1,2\nx,y,Höhe\n#1,2,3\n' + BODY.replace("980", "980 # twice"),
    "header in a comment": "# Survey\n# " + PLAIN,
    "row of units": "x,y,Höhe\n[m],[m],[ft]\n" + BODY,
    "blank rows": "\n" + PLAIN.replace("\n", "\n\n,,\n  \n"),
    "blank columns": "".join(f",{line},,\n" for line in PLAIN.splitlines()),
    "separator after each row": "x,y,Höhe\n" + BODY.replace("\n", ",\n"),
    "unnamed index": ",x,y,Höhe\n7,0.25,15,1234.5\n3,-1.5,20,980\n5,2,1500,-0.125\n",
    "repeated rows": PLAIN + "2.0,1.5e3,-0.125\n" + BODY,
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_table(save, form):
    table = tables.read(save(FORMS[form]))
    assert (table.names, rows_of(table)) == (NAMES, ROWS)


@pytest.mark.parametrize("above", ["", "Survey\n", "Survey 2024\n", "# Survey\n", "Survey,,\n"])
@pytest.mark.parametrize("separator", ",;\t ")
def test_columns_without_a_header_are_numbered(save, above, separator):
    table = tables.read(save((above + BODY).replace(",", separator)))
    assert (table.names, rows_of(table)) == (["1", "2", "3"], ROWS)


@pytest.mark.parametrize("index", [True, False])
def test_what_pandas_saves(save, tmp_path, index):
    frame, file, book = pd.DataFrame(ROWS, columns=NAMES), save(), tmp_path / "table.xlsx"
    frame.to_csv(file, index=index)
    frame.to_excel(book, index=index)
    pd.read_csv(file).to_csv(tmp_path / "twice.csv")
    for table in map(tables.read, (file, book, tmp_path / "twice.csv")):
        assert (table.names, rows_of(table)) == (NAMES, ROWS)


def test_the_numbers_that_pandas_gives_to_columns_are_not_data(save):
    assert rows_of(tables.read(save(pd.DataFrame(ROWS).to_csv()))) == ROWS
    assert rows_of(tables.read(save(pd.DataFrame(ROWS, index=list("abc")).to_csv()))) == ROWS
    file = save(pd.DataFrame(ROWS).to_csv(index=False))
    assert "header=True (--header) or header=False (--no-header)" in refusal(file)
    assert rows_of(tables.read(file, header=True)) == ROWS
    assert rows_of(tables.read(file, header=False)) == [[0, 1, 2], *ROWS]


@pytest.mark.parametrize("delimiter", " ,")
@pytest.mark.parametrize("header", ["", "x y z", "x,y,z", "x, y, z"])
def test_what_numpy_saves(save, header, delimiter):
    np.savetxt(file := save(), ROWS, header=header, delimiter=delimiter)
    table = tables.read(file)
    assert (table.names, rows_of(table)) == (list("xyz" if header else "123"), ROWS)


def test_a_workbook_with_a_title_a_margin_and_a_number_stored_as_text(tmp_path):
    rows = [["Survey"], [], *([None, *row] for row in [NAMES, *ROWS]), [None, 1.234, "2,5", 1 / 8]]
    table = tables.read(
        workbook(tmp_path / "misnamed.csv", Empty=[], About=[["Read me"]], Data=rows)
    )
    assert (table.names, rows_of(table)) == (NAMES, [*ROWS, [1.234, 2.5, 0.125]])
    assert table.lines == [4, 5, 6, 7]


def test_one_of_several_sheets_must_be_chosen(tmp_path):
    file = workbook(tmp_path / "two.xlsx", May=[[1, 2]], June=ROWS)
    assert 'sheet="May" (--sheet "May")' in refusal(file)
    assert "no sheet 'July'" in refusal(file, sheet="July")
    for sheet in ("June", 2, "2"):
        assert rows_of(tables.read(file, sheet=sheet)) == ROWS


@pytest.mark.parametrize("cell", [True, "#DIV/0!", "=A2+1", None, pd.Timestamp("2024-05-01")])
def test_a_workbook_cell_that_is_no_number_is_located(tmp_path, cell):
    file = workbook(tmp_path / "bad.xlsx", Data=[NAMES, *ROWS, [cell, 1, 2]])
    assert refusal(file).startswith("Line 5, column 'x',")


def test_lines_and_notes_tell_how_the_file_was_read(save):
    text = "sep=;\nSurvey\n\n;x;y\n0;0,5;1\n# again\n1;0,5;1\n2;1.000;2\n"
    table = tables.read(save(text.encode("utf-16")))
    assert table.lines == [5, 8]
    assert table.notes == [
        "utf-16",
        "semicolon-separated",
        "header on line 4",
        "skipped title or comment lines 2, 6",
        "dropped the unnamed index column",
        "decimal comma",
        "'.' sets off thousands",
        "merged 1 repeated row",
    ]


def test_an_empty_column_without_a_name_is_noted(save):
    assert "ignored 1 empty column" in tables.read(save("1,2,\n3,4,\n")).notes


def test_columns_that_are_not_chosen_may_hold_anything(save):
    text = 'site,z,x,note\nA 1,5,0.5,"wet; cold,\n# 1,2"\nB,6,1.5\n,7,2.5,3" of snow\nD,8,3,1.2.3\n'
    table = tables.read(save(text), coordinates=["X"], value="z")
    assert (table.names, table.lines) == (["x", "z"], [2, 4, 5, 6])
    assert rows_of(table) == [[0.5, 5], [1.5, 6], [2.5, 7], [3, 8]]


def test_either_choice_of_columns_may_be_left_out(save):
    assert tables.read(save(PLAIN), value="x").names == ["y", "Höhe", "x"]
    assert tables.read(save(PLAIN), coordinates=["y"]).names == ["y", "Höhe"]
    assert tables.read(save(BODY), coordinates=["3"], value="1").values.tolist() == [0.25, -1.5, 2]


@pytest.mark.parametrize(
    ("text", "point", "comma"),
    [("1;1.234", 1.234, 1234), ("1\t1,234", 1234, 1.234), ('1,"1,234"', 1234, 1.234)],
)
def test_a_mark_that_may_be_decimal_or_thousands_needs_the_option(save, text, point, comma):
    message = refusal(save(text))
    assert message.startswith("Line 1") and 'decimal="," (--decimal ,)' in message
    assert tables.read(save(text), decimal=".").values.tolist() == [point]
    assert tables.read(save(text), decimal=",").values.tolist() == [comma]


@pytest.mark.parametrize(
    ("content", "rows", "option"),
    [
        ("1,1.234\n2,2.345", [[1, 1.234], [2, 2.345]], "--decimal"),
        ("0,1\n1,2.7", [[0, 1], [1, 2.7]], "--header"),
        ("n,x,y\n1,5,6\n2,7,8\n3,9,9", [[1, 5, 6], [2, 7, 8], [3, 9, 9]], "--coordinates"),
        ("x,высота\n1,2".encode("cp1251"), [[1, 2]], "--encoding"),
    ],
)
def test_a_likely_reading_is_noted_with_the_option_that_changes_it(save, content, rows, option):
    table = tables.read(save(content))
    assert rows_of(table) == rows and any(option in note for note in table.notes)


def test_commas_and_spaces_that_may_each_separate_need_the_option(save):
    file = save("1 200,5\n2 300,5\n")
    assert 'separator="space" (--separator space)' in refusal(file)
    assert rows_of(tables.read(file, separator="space")) == [[1, 200.5], [2, 300.5]]
    assert rows_of(tables.read(file, separator=",")) == [[1200, 5], [2300, 5]]


def test_options_override_what_would_be_found(save):
    assert (
        tables.read(save("x,высота\n1,2".encode("cp1251")), encoding="cp1251").names[1] == "высота"
    )
    assert rows_of(tables.read(save(PLAIN.replace(",", ":")), separator=":")) == ROWS
    assert rows_of(tables.read(save(PLAIN.replace(",", "\t")), separator="tab")) == ROWS
    assert tables.read(save("x,y,2024\n" + BODY), header=True).names == ["x", "y", "2024"]
    assert rows_of(tables.read(save("Survey, May\n" + BODY), header=False)) == ROWS


@pytest.mark.parametrize("bad", ["", "abc", "nan", "-inf", "#N/A", "1e999", "1_0", "5%", "1.2.3"])
@pytest.mark.parametrize("heading", ["", "x,y,z\n"])
def test_a_bad_cell_is_located_wherever_it_is(save, heading, bad):
    for row, column in np.ndindex(3, 3):
        grid = [line.split(",") for line in BODY.splitlines()]
        grid[row][column] = bad
        message = refusal(save(heading + "\n".join(map(",".join, grid))))
        assert re.match(rf"Line {row + 1 + bool(heading)}\b", message)


@pytest.mark.parametrize(
    ("content", "options", "complaint"),
    [
        ("", {}, "empty"),
        ("\ufeff\n,,\n", {}, "empty"),
        ("# nothing\n", {}, "empty"),
        ("x,y,z\n", {}, "no rows of numbers"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", {}, "binary"),
        (b"PK\x03\x04 cut short", {}, "not a sound .xlsx"),
        (PLAIN + "\n0.25,15,7\n", {}, "Lines 2 and 6 give the point (0.25, 15.0) two values"),
        ("0,5\n-0.0,6", {}, "Lines 1 and 2"),
        ("x,y,z\nNA,NA,NA\n" + BODY, {}, "Line 2"),
        ("x,y,z\na,b,c\n" + BODY, {}, "Line 2"),
        ("x;y\n#NV;2\n1;2", {}, "Line 2"),
        ("x;y\n#¡DIV/0!;2\n1;2", {}, "Line 2"),
        ("x,y,z\n1,2,3\n4;5;6", {}, "Line 2 holds numbers"),
        ("abc,2,3,\n" + BODY, {}, "Line 1"),
        (PLAIN + "Total,,3\n", {}, "Line 5"),
        ("x,y\n1,5,2,5\n2,5,3,5\n", {}, "Line 2 has 4 cell(s) but the header on line 1 has 2"),
        ("x y z\n1 2 3\n4 5\n6 7 8\n", {}, "Line 3 has 2"),
        ("x\ty\tz\n1\t\t3\n4\t\t6\n", {}, "Line 2, column 'y', is empty"),
        ("x;y\n1;2.5\n2;3,5\n", {}, "Line 3, column 'y', holds '3,5' but line 2"),
        ('x,y\n1,2\n3,"4\n5,6\n', {}, "Line 3 has an unclosed quotation mark"),
        (",x,y\n0.5,1,2\n1.5,3,4\n", {}, "an index or a coordinate"),
        ("1\n2\n", {}, "both a coordinate and a value"),
        ("x,x,y\n1,2,3\n", {"coordinates": ["x"]}, "two columns 'x'"),
        (PLAIN, {"value": "z"}, "choose among 'x', 'y', 'Höhe'"),
        (PLAIN, {"coordinates": ["x"], "value": "x"}, "chosen twice"),
        (GERMAN, {"decimal": "."}, "Line 2"),
        (PLAIN, {"decimal": ";"}, "--decimal"),
        (PLAIN, {"separator": "::"}, "--separator"),
        (PLAIN, {"encoding": "ascii"}, "Line 1 is not ascii"),
        (PLAIN, {"encoding": "klingon"}, "--encoding"),
        (PLAIN, {"sheet": "May"}, "--sheet"),
    ],
)
def test_a_failure_is_one_sentence_that_names_its_cause(save, content, options, complaint):
    assert complaint in refusal(save(content), **options)


def test_a_missing_file_and_a_folder_are_refused(tmp_path):
    assert "absent.csv" in refusal(tmp_path / "absent.csv")
    assert "Cannot read" in refusal(tmp_path)


def test_sizes_past_the_limits_are_refused(save, tmp_path, monkeypatch):
    with (file := tmp_path / "large").open("wb") as large:
        large.truncate(limits.MAX_TABLE_BYTES + 1)
    assert "limit of 50 MB" in refusal(file)
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/worksheets/sheet1.xml", bytes(limits.MAX_TABLE_BYTES + 1))
    assert "unpacks to more than the limit of 50 MB" in refusal(file)
    assert "limit of 2,000,000 lines" in refusal(save("1,2\n" * (limits.MAX_TABLE_LINES + 1)))
    monkeypatch.setattr(limits, "MAX_TABLE_CELLS", 8)
    assert "limit of 8 cells" in refusal(workbook(tmp_path / "wide.xlsx", Data=ROWS))
    assert "limit of 8 cells" in refusal(save(BODY))


@pytest.mark.parametrize(
    "text", ["3,4\n1,2\n3,4", "u;v\n3;4\n1;2\n3;4", "y,site,x\n4,a,3\n2,b,1\n4,c,3"]
)
def test_points_keep_their_order_and_repeats(save, text):
    assert tables.read_points(save(text), ["x", "y"]).tolist() == [[3, 4], [1, 2], [3, 4]]


def test_points_in_one_variable(save):
    read = lambda text, **options: tables.read_points(save(text), ["x"], **options).tolist()
    assert (
        read("x\n0.5\n2") == read(",0\n0,0.5\n1,2") == read("0,5\n2", decimal=",") == [[0.5], [2]]
    )
    assert "--decimal ," in refusal(save("0,5\n2,5"), tables.read_points, names=["x"])


def test_points_that_do_not_match_the_table_are_refused(save):
    assert "3 column(s)" in refusal(save(BODY), tables.read_points, names=["1", "2"])
    assert "another place" in refusal(save("y,u\n1,2"), tables.read_points, names=["x", "y"])


@settings(max_examples=200)
@given(
    data=st.data(),
    width=st.integers(2, 5),
    separator=st.sampled_from(",;\t| "),
    decimal=st.sampled_from(".,"),
    grouping=st.sampled_from(["", ","]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-32", "cp1252"]),
    end=st.sampled_from(["\n", "\r\n", "\r"]),
    titled=st.booleans(),
    named=st.booleans(),
)
def test_a_saved_table_comes_back_bit_for_bit(
    save, data, width, separator, decimal, grouping, encoding, end, titled, named
):
    number = st.floats(allow_nan=False, allow_infinity=False) | st.integers(-9999, 9999)
    row = st.lists(number, min_size=width, max_size=width)
    rows = data.draw(st.lists(row, min_size=1, max_size=8, unique_by=lambda r: tuple(r[:-1])))
    marks = str.maketrans(".,", ".," if decimal == "." else ",.")
    names = [f"é{j}" if named else str(j + 1) for j in range(width)]
    with (file := save()).open("w", encoding=encoding, newline="") as stream:
        writer = csv.writer(stream, delimiter=separator, lineterminator=end)
        writer.writerows([["Measurements"], []] * titled + [names] * named)
        writer.writerows([format(x, grouping).translate(marks) for x in row] for row in rows)
    results = [tables.read(file, decimal=decimal, header=named, separator=separator)]
    try:
        found = tables.read(file)
        results += [found] * (decimal == "." or not any("--decimal" in n for n in found.notes))
    except ValueError as doubt:
        assert re.search(
            "thousands: give decimal=|counts from 0|by commas or by spaces", str(doubt)
        )
    for table in results:
        assert (table.names, rows_of(table)) == (names, rows)


@settings(max_examples=300)
@given(st.text('012.,;\t "#\n\nxe-()', max_size=40), st.sampled_from([None, True, False]))
@example("x,y\n(1),(2)\n", None)
def test_any_text_gives_a_table_or_a_sentence(save, text, header):
    try:
        table = tables.read(save(text), header=header)
    except ValueError:
        refusal(save(text), header=header)
    else:
        assert table.points.shape == (len(table.lines), len(table.names) - 1)
        assert len(table.values) and np.isfinite(rows_of(table)).all()


def test_the_shuffled_terrain_is_read_whole(save):
    with np.load(cbook.get_sample_data("jacksboro_fault_dem.npz", False)) as survey:
        heights = survey["elevation"]
    rows = np.column_stack([*np.indices(heights.shape).reshape(2, -1) / 1200, heights.ravel()])
    rows = np.random.default_rng(0).permutation(rows)
    np.savetxt(file := save(), rows)
    assert len(rows) == 344 * 403 and rows_of(tables.read(file)) == rows.tolist()


def test_reading_text_loads_neither_openpyxl_nor_pandas(save):
    code = "import sys, lessons_lib.tables as t; t.read(sys.argv[1]); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code, save(PLAIN)], text=True)
    assert not {"openpyxl", "pandas"} & set(loaded.split())
