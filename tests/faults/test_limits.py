"""Input past each stated limit is refused, in a process with capped memory and processor time."""

import io
import resource
import subprocess
import zipfile

import pytest

from tests.spreadsheets import ods, xlsx, zipped

pytestmark = pytest.mark.slow
SHEET = (
    '<worksheet xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"><sheetData>{}</sheetData></worksheet>'
)


def with_sheet(rows):
    book = zipfile.ZipFile(io.BytesIO(xlsx([["a"]])))
    return zipped(
        {name: book.read(name) for name in book.namelist()} | {"xl/worksheets/sheet1.xml": SHEET.format(rows)}
    )


FILES = [
    ("read_formulation", lambda: b"a" * (25 * 1024**2 + 1), "larger than 25 MB"),
    ("read_formulation", lambda: zipped({"xl/a.xml": b"0" * (201 * 1024**2)}), "more than 200 MB"),
    ("read_formulation", lambda: b"Ingredient,Weight %\n" + b"Water,1\n" * 3_000_000, "more than 2,000"),
    ("read_formulation", lambda: b"\n" * 25_000_000, "rows"),
    ("read_formulation", lambda: b"a," * 12_000_000, "columns"),
    (
        "read_formulation",
        lambda: with_sheet('<row r="999999999"><c r="XFD999999999"><v>1</v></c></row>'),
        "more rows or columns",
    ),
    ("read_formulation", lambda: ods([["a"] * 1001]), "more rows or columns"),
    ("read_results", lambda: b"Sample,Compound,Amount\n" + b"S,Acetone,1\n" * 100_001, "more than 100,000"),
    ("calculate", lambda: b"[" * 20_000_000, "nested too deeply"),
]


def cap():
    resource.setrlimit(resource.RLIMIT_DATA, (700 * 1024**2,) * 2)
    resource.setrlimit(resource.RLIMIT_CPU, (30, 30))


def test_each_is_refused_with_its_cause(install, tmp_path):
    installation = install()
    installation.run("due_date", "2026-03-02")
    for command, content, cause in FILES:
        (tmp_path / "file").write_bytes(content())
        arguments = [*installation.program, command, tmp_path / "file"]
        done = subprocess.run(arguments, env=installation.env, preexec_fn=cap, capture_output=True, text=True)
        assert (done.returncode, cause in done.stderr, done.stderr.count("\n")) == (2, True, 1), (cause, done.stderr)
