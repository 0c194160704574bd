"""Small look-alikes of each instrument's export."""

import pytest

from assays.instruments.layouts import read_results
from tables.errors import UnreadableFile
from tests.spreadsheets import ods, xlsx

CHEMSTATION = """Data File C:\\DATA\\004.D
Sample Name: S-1
=====================================================================
                      Internal Standard Report
=====================================================================
RetTime  Type  ISTD    Area     Amt/Area    Amount   Grp   Name
 [min]         used  [pA*s]      ratio     [ng/ul]
-------|------|----|----------|----------|----------|--|------------------
  2.101 BB       1   321.14719    1.10000  5.5000e-1    Methyl acetate
  2.900          1           -          -          -    Benzene
  3.310 VB  I    1   500.00000    1.00000   10.00000    Fluorobenzene
  4.020 BB       1    30.40292    0.00000    0.00000    ?
Totals without ISTD(s) :                   5.5000e-1
"""
MSD = """     Quantitation Report    (Not Reviewed)
  Sample    : S-1
          Compound                   R.T. QIon  Response  Conc Units Dev(Min)
   Internal Standards
     1) Fluorobenzene               3.878   96   565168    20.00 ug/L     0.00
   System Monitoring Compounds
     2) Toluene-d8                  5.100   98   100000    19.00 ug/L     0.00
   Target Compounds                                                   Qvalue
     3) Methyl ethyl ketone         5.367   43   604417m   23.50 ug/L #    64
     4) 1,1-Dichloroethene          0.000             0      N.D. d
     5) Hexane                      7.570   57     1646    Below Cal  #    47
"""
SHIMADZU = """[Header]
Data File Name\tC:\\a.gcd
[Sample Information]
Sample Name\tS-1
[Compound Results(Ch1)]
# of IDs\t3
ID#\tName\tType\tR.Time\tConc.\tUnit
1\tEthanol\tTarget\t2.1\t4,25\tmg
2\tButanol\tISTD\t3.0\t1,00\tmg
3\tMethanol\tTarget\tNot Identified\t\t
[Chromatogram (Ch1)]
0.1\t5
"""
MASSHUNTER_WIDE = """Sample,,Acetone Results,,Qualifier (58.0) Results,Acetone-d6 (ISTD) Results,Toluene Results
Name,Data File,RT,Final Conc.,Ratio,Final Conc.,Calc. Conc.
S-1,a.d,2.1,3.601,25.3,10,
"""
MASSHUNTER_LONG = """Batch Name,March
SampleName,Compound,CalculatedConcentration,FinalConcentration,CompoundType
S-1,Acetone,0.1,4.35E-05,Target
S-1,Acetone-d6,1,1,ISTD
S-1,Toluene,,ND,Target
"""
CHROMELEON_SUMMARY = [
    ["No.", "Name", "Area", "Amount", "Amount"],
    ["", "", "µS*min", "mg/L", "mg/L"],
    ["", "", "CD_1", "CD_1", "CD_1"],
    ["", "", "Ammonium", "Ammonium", "Sodium"],
    [1, "S-1", 7.7, 0.25, "n.a."],
    ["Sum:", "", 7.7, 0.25, 0],
]
CHROMELEON_INTEGRATION = [
    ["Sample Name:", "", "S-1"],
    ["No.", "Peak Name", "Amount"],
    ["", "", "ppm"],
    [1, "Ammonium", 2.5],
    ["", "TOTAL:", 2.5],
]
ND = (None, None, "not-detected")


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        (
            CHEMSTATION.replace("\n", "\r\n").encode("utf-16"),
            {"Methyl acetate": ("0.55000", "ng/ul", None), "Benzene": (None, "ng/ul", "not-detected")},
        ),
        (
            MSD.encode(),
            {
                "Methyl ethyl ketone": ("23.50", "ug/L", None),
                "1,1-Dichloroethene": ND,
                "Hexane": (None, None, "below-calibration"),
            },
        ),
        (SHIMADZU.encode(), {"Ethanol": ("4.25", "mg", None), "Methanol": ND}),
        (MASSHUNTER_WIDE.encode(), {"Acetone": ("3.601", None, None), "Toluene": (None, None, None)}),
        (MASSHUNTER_LONG.encode(), {"Acetone": ("0.0000435", None, None), "Toluene": ND}),
        (
            xlsx(CHROMELEON_INTEGRATION, CHROMELEON_SUMMARY),
            {"Ammonium": ("0.25", "mg/L", None), "Sodium": (None, "mg/L", "not-detected")},
        ),
        (xlsx(CHROMELEON_INTEGRATION), {"Ammonium": ("2.5", "ppm", None)}),
        (
            b"Run 12\n\nUnit;Result;Analyte;Sample ID\n%;<0,05;A;S-1\n%;0;B;S-1\n%;;C;S-1\n;ND;D;S-1\n%;9;Total;S-1",
            {"A": ("0.05", "%", "less-than"), "B": ("0", "%", None), "C": (None, "%", None), "D": ND},
        ),
        (
            b"Sample,Date,Water %,Acetone (mg/L)\nS-1,2026-01-02,12.5,3\nMean,,12.5,3",
            {"Water": ("12.5", "%", None), "Acetone": ("3", "mg/L", None)},
        ),
    ],
    ids=[
        "chemstation",
        "msd",
        "shimadzu",
        "masshunter-wide",
        "masshunter-long",
        "summary",
        "integration",
        "long",
        "wide",
    ],
)
def test_reads_the_layout(content, expected):
    rows = read_results(content).as_json()["results"]
    assert {each["compound"]: (each["amount"], each["unit"], each["qualifier"]) for each in rows} == expected
    assert [each["sample"] for each in rows] == ["S-1"] * len(expected)


def test_negative_unreadable_and_ambiguous_amounts_are_flagged_at_their_rows():
    problems = read_results(b"Sample\tCompound\tAmount\nS\tA\t-1\nS\tB\ttrace\nS\tC\t1,234").problems
    assert [(each.row, each.code) for each in problems] == [
        (2, "amount-negative"),
        (3, "amount-unreadable"),
        (4, "amount-ambiguous"),
    ]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (CHEMSTATION.replace("Internal Standard", "Area Percent"), "area percent, which is not weight percent"),
        ("Name,RT,Area %\nAcetone,2.1,55", "area percent"),
        ("[Header]\nData File Name,a\n[Peak Table(Ch1)]\nPeak#,Area\n1,5", "area percent"),
        ("Sample,Compound,Amount,Unit\nS,A,55%,Area%", "area percent"),
        ("Sample,A %,B %,Flag\nS,1,2,ND", "one qualifier for several results"),
        ("Sample,Result\nS-1,5", "what “Result” is of"),
        ("Sample,Compound,Amount\n", "holds no results"),
        ("wavelength,absorbance\n200,0.1", "layout of this file is not known"),
    ],
)
def test_refuses_with_the_cause(text, cause):
    with pytest.raises(UnreadableFile, match=cause):
        read_results(text.encode())


def read(content):
    rows = read_results(content if isinstance(content, bytes) else content.encode()).as_json()["results"]
    return [tuple(each.values()) for each in rows]


def test_a_numeric_cell_and_the_text_cells_beside_it_do_not_decide_each_other():
    header = ["Sample", "Compound", "Amount"]
    assert [row[2] for row in read(xlsx([header, ["S", "A", 12.345], ["S", "B", "<0,05"]]))] == ["12.345", "0.05"]
    problems = read_results(xlsx([header, ["S", "A", 0.5], ["S", "B", "1,234"]])).problems
    assert [(each.row, each.code) for each in problems] == [(3, "amount-ambiguous")]


@pytest.mark.parametrize(
    ("flag", "amount", "qualifier"),
    [
        ("N.D.", None, "not-detected"),
        ("not detected", None, "not-detected"),
        ("U", None, "not-detected"),
        ("<LOQ", None, "below-calibration"),
        ("below-calibration", None, "below-calibration"),
        ("≤", "0.5", "less-than"),
        ("=", "0.5", None),
    ],
)
def test_a_qualifier_column_is_read(flag, amount, qualifier):
    for text in (f"Sample,Compound,Amount,Unit,Qualifier\nS,A,0.5,%,{flag}", f"Sample,A %,Flags\nS,0.5,{flag}"):
        assert read(text) == [("S", "A", amount, "%", qualifier)]


@pytest.mark.parametrize(
    ("text", "code", "unit"),
    [
        ("Sample,Compound,Amount,Unit,Qualifier\nS,A,20,%,>", "qualifier-unreadable", "%"),
        ("Sample,Compound,Amount,Unit\nS,A,5%,v/v", "unit-not-by-weight", "v/v"),
        ("Sample,Compound,Amount,Unit\nS,A,55%,area %\nS,B,1,%", "unit-not-by-weight", "area %"),
        ("Sample,Compound,Conc. vol %,Unit\nS,A,55,%", "unit-not-by-weight", "vol %"),
        ("Sample,Compound,Result in percent by volume\nS,A,55", "unit-not-by-weight", "percent by volume"),
        ("Sample,A (% v/v),Total volatiles %\nS,55,60", "unit-not-by-weight", "% v/v"),
        ("Sample,Compound,Amount,Unit\nS,A,5%,mg/L", "unit-conflict", "mg/L"),
    ],
)
def test_what_is_no_weight_percent_is_flagged_and_keeps_its_unit(text, code, unit):
    results = read_results(text.encode())
    assert [(each.row, each.code) for each in results.problems] == [(2, code)]
    assert (results.rows[0].compound, results.rows[0].unit) == ("A", unit)


@pytest.mark.parametrize(
    "text",
    [
        "Sample:,S-1\n\nCompound,Amount,Unit\nAcetone,55,%",
        "Sample ID\tS-1\nOperator\tChen\nCompound\tAmount\tUnit\nAcetone\t55\t%",
        "Sample:,Cleaners\nDilution:,10\nSample,Acetone %\nS-1,55",
    ],
)
def test_a_title_that_names_a_sample_is_not_the_header(text):
    assert read(text) == [("S-1", "Acetone", "55", "%", None)]


def test_each_block_of_a_table_takes_the_sample_of_its_title():
    text = "Sample:,S-1\nCompound,Amount\nAcetone,55\n\nSample:,S-2\nCompound,Amount\nAcetone,5"
    assert [(row[0], row[2]) for row in read(text)] == [("S-1", "55"), ("S-2", "5")]


def test_a_hidden_ods_sheet_is_skipped():
    header = ["Sample", "Acetone %"]
    assert read(ods([header, ["S-1", "55"]], hidden=[header, ["S-1", "5"]])) == [("S-1", "Acetone", "55", "%", None)]


@pytest.mark.parametrize(
    ("written", "amount"),
    [("1 200,5", "1200.5"), ("1\u202f200,500", "1200.500"), ("12\xa0000", "12000"), ("1 20", None)],
)
def test_a_space_may_group_thousands(written, amount):
    results = read_results(f"Sample;Compound;Amount;Unit\nS-1;Acetone;{written};mg/kg\n".encode())
    assert (results.rows[0].as_json()["amount"], bool(results.problems)) == (amount, amount is None)
