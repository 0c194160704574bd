"""Writes small workbooks, as other programs would."""

import io
import zipfile
from xml.sax.saxutils import escape

import openpyxl


def xlsx(*sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for rows in sheets:
        sheet = book.create_sheet()
        for row in rows:
            sheet.append(row)
    book.save(out := io.BytesIO())
    return out.getvalue()


def ods(rows, hidden=()):
    """A pair such as ("percentage", 0.25) is a typed cell. `hidden` are the rows of a hidden sheet."""

    def cell(value):
        if isinstance(value, tuple):
            return f'<t:table-cell o:value-type="{value[0]}" o:value="{value[1]}"/>'
        return f'<t:table-cell o:value-type="string"><x:p>{escape(value)}</x:p></t:table-cell>'

    padding = '<t:table-cell t:number-columns-repeated="16000"/>'
    body = "".join(f"<t:table-row>{''.join(map(cell, row))}{padding}</t:table-row>" for row in rows)
    names = {"o": "office", "t": "table", "x": "text", "s": "style"}
    spaces = " ".join(f'xmlns:{key}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"' for key, name in names.items())
    empty = f'<t:table-row t:number-rows-repeated="1048000">{padding}</t:table-row>'
    table = f'<t:table t:name="A">{body}{empty}</t:table>'
    if hidden:
        unseen = "".join(f"<t:table-row>{''.join(map(cell, row))}</t:table-row>" for row in hidden)
        style = '<s:style s:name="ta2" s:family="table"><s:table-properties t:display="false"/></s:style>'
        table = f'<o:automatic-styles>{style}</o:automatic-styles><t:table t:style-name="ta2">{unseen}</t:table>{table}'
    return zipped({"content.xml": f"<o:document-content {spaces}>{table}</o:document-content>"})


def zipped(members):
    with zipfile.ZipFile(out := io.BytesIO(), "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return out.getvalue()
