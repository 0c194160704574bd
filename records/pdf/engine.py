"""The Typst compiler and its fonts. As a script: a template's path, JSON in, PDF out."""

import sys
from functools import cache
from pathlib import Path
from typing import cast

import typst
from noto_cjk_sans_otc import FONT_PATH

_PROBE = b'#set document(title: "Probe")\n#sys.inputs.data'


def compile_pdf(template: Path, payload: str) -> bytes:
    """PDF/UA-1, which refuses a character that no font covers: those are spelled out."""
    try:
        return _compile(template, payload)
    except typst.TypstError:
        missing = _unprintable(sorted(character for character in set(payload) if not character.isascii()))
    payload = payload.translate({ord(character): f"[U+{ord(character):04X}]" for character in missing})
    try:
        return _compile(template, payload)
    except typst.TypstError:
        # Characters that print alone can still fail together, as with an accent from another font.
        # An ordinary PDF shows a box there, and a fault in the template is raised again.
        return _compile(template, payload, accessible=False)


@cache
def _fonts() -> typst.Fonts:
    """Typst's own fonts and Noto Sans CJK, so that a document looks the same on every server."""
    return typst.Fonts(include_system_fonts=False, font_paths=[Path(str(FONT_PATH)).parent])


def _compile(source: Path | bytes, payload: str, *, accessible: bool = True) -> bytes:
    compiler = typst.Compiler(source, font_paths=_fonts(), sys_inputs={"data": payload})  # type: ignore[type-var]
    return cast(bytes, compiler.compile(format="pdf", pdf_standards=["ua-1"] if accessible else []))


def _unprintable(characters: list[str]) -> list[str]:
    """Typst does not tell what its fonts cover, so halve the list until each refusal has its cause."""
    try:
        _compile(_PROBE, " ".join(characters))
    except typst.TypstError:
        if len(characters) <= 1:
            return characters
        middle = len(characters) // 2
        return _unprintable(characters[:middle]) + _unprintable(characters[middle:])
    return []


if __name__ == "__main__":
    sys.stdout.buffer.write(compile_pdf(Path(sys.argv[1]), sys.stdin.buffer.read().decode()))
