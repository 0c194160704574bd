"""Turns a Typst template and plain data into a tagged PDF."""

import json
import re
import subprocess
import sys
from collections.abc import Mapping
from pathlib import Path

_ENGINE = Path(__file__).with_name("engine.py")
# Typst holds on to the memory of a long layout, so a long document gets a process of its own.
_LONGEST_IN_PROCESS = 6000
_LINE_BREAK = re.compile("\r\n|[\r\x85\u2028\u2029]")
# Control codes, lone surrogates, noncharacters, and the overrides that reverse the text around them.
_HIDDEN = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")


def typeset(template: Path, data: Mapping[str, object]) -> bytes:
    """The template reads `json(bytes(sys.inputs.data))`, so no text is ever taken for markup.

    Values that JSON lacks, such as decimals, arrive as strings. A character that cannot be printed
    arrives as its code point: [U+1F600]. PDF/UA needs the template to set the document's title.
    """
    payload = json.dumps(_cleaned(data), ensure_ascii=False)
    if len(payload) > _LONGEST_IN_PROCESS:
        command = [sys.executable, "-P", str(_ENGINE), str(template)]
        return subprocess.run(command, input=payload.encode(), stdout=subprocess.PIPE, check=True).stdout

    from records.pdf.engine import compile_pdf  # Most processes never print, and need not load Typst.

    return compile_pdf(template, payload)


def _cleaned(value: object) -> object:
    if value is None or isinstance(value, int | float):
        return value
    if isinstance(value, Mapping):
        return {key: _cleaned(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_cleaned(item) for item in value]
    text = _LINE_BREAK.sub("\n", str(value)).replace("\t", " ")
    return _HIDDEN.sub(lambda match: f"[U+{ord(match[0]):04X}]", text)
