"""Writes the kept.* workbooks: one sheet as an actuary keeps it, in each kind of workbook.

Needs XlsxWriter and LibreOffice. Nothing free writes xlsb, so that one is put together here.
"""
import struct, subprocess, tempfile, zipfile
from datetime import date
from pathlib import Path

import xlsxwriter

HERE = Path(__file__).parent
ROWS = [
    ["Policy Year", "Loss Ratio", None],
    [None, "Indemnity", "Medical"],
    [(date(2022, 1, 1), "yyyy"), (0.4, "0.000"), (0.3, "0.00%")],
    [["2023", "1"], 0.5, 0.6],  # with a raised 1, in a hidden row
    [],
    ["line", "value"],
    ["(1)", (8.76, '0.00"%"')],
    ["(2)", (1234567, "#,##0,")],
    ["start", (date(2025, 3, 4), "m/d/yyyy")],
]
MERGED = [(0, 0, 1, 0), (0, 1, 0, 2)]
CELLS = [(r, c, *(cell if type(cell) is tuple else (cell, None))) for r, row in enumerate(ROWS) for c, cell in enumerate(row) if cell]

with tempfile.TemporaryDirectory() as folder:
    with xlsxwriter.Workbook(f"{folder}/kept.xlsx") as book:
        sheet = book.add_worksheet("Kept")
        for area in MERGED:
            sheet.merge_range(*area, "")
        for r, c, value, code in CELLS:
            if type(value) is list:
                sheet.write_rich_string(r, c, value[0], book.add_format({"font_script": 1}), value[1])
            else:
                sheet.write(r, c, value, code and book.add_format({"num_format": code}))
        sheet.set_row(3, options={"hidden": True})
        sheet.write_formula(6, 3, '=IF(B7>100,"check","")', None, "")
    for kind in ["xlsx", "xls", "ods"]:
        profile = f"-env:UserInstallation={Path(folder).as_uri()}/profile"
        subprocess.run(["soffice", profile, "--headless", "--convert-to", kind, "--outdir", HERE, f"{folder}/kept.xlsx"], check=True)


def record(kind, data=b""):
    number = lambda n: bytes([n]) if n < 128 else bytes([n & 127 | 128]) + number(n >> 7)
    return number(kind) + number(len(data)) + data


def group(begin, items):
    return record(begin, struct.pack("<I", len(items))) + b"".join(items) + record(begin + 1)


def wide(text):
    return struct.pack("<I", len(text)) + text.encode("utf-16-le")


def links(*targets):
    base = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
    each = (f'<Relationship Id="rId{n}" Type="{base}/{kind}" Target="{part}"/>' for n, (kind, part) in enumerate(targets, 1))
    return f'<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">{"".join(each)}</Relationships>'


codes = [None] + [code for *_, code in CELLS if code]
strings, data = [], b""
for r in range(len(ROWS)):
    data += record(0, struct.pack("<IIHHBI", r, 0, 300, 0x1000 * (r == 3), 0, 0))
    for _, c, value, code in (cell for cell in CELLS if cell[0] == r):
        head = struct.pack("<II", c, codes.index(code))
        if type(value) in (str, list):
            data += record(7, head + struct.pack("<I", len(strings)))
            rich = type(value) is list and b"\1" + wide("".join(value)) + struct.pack("<IHH", 1, len(value[0]), 1)
            strings.append(record(0x13, rich or b"\0" + wide(value)))
        else:
            data += record(5, head + struct.pack("<d", (value - date(1899, 12, 30)).days if type(value) is date else value))
font = lambda raised: record(0x2B, struct.pack("<HHHH4x8xB", 220, 0, 400, raised, 0) + wide("Calibri"))
style = lambda parent, code: record(0x2F, struct.pack("<HH8xHH", parent, code, 0, 1))
parts = {
    "[Content_Types].xml": '<Types xmlns="http://schemas.openxmlformats.org/package/2006/content-types">'
    '<Default Extension="bin" ContentType="application/vnd.ms-excel.sheet.binary.macroEnabled.main"/>'
    '<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/></Types>',
    "_rels/.rels": links(("officeDocument", "xl/workbook.bin")),
    "xl/_rels/workbook.bin.rels": links(("worksheet", "worksheets/sheet1.bin"), ("styles", "styles.bin"), ("sharedStrings", "sharedStrings.bin")),
    "xl/workbook.bin": record(0x83) + record(0x8F) + record(0x9C, struct.pack("<II", 0, 1) + wide("rId1") + wide("Kept")) + record(0x90) + record(0x84),
    "xl/styles.bin": record(0x116)
    + group(0x267, [record(0x2C, struct.pack("<H", 164 + n) + wide(code)) for n, code in enumerate(codes) if code])
    + group(0x263, [font(0), font(1)])
    + group(0x272, [style(0xFFFF, 0)])
    + group(0x269, [style(0, 164 + n if code else 0) for n, code in enumerate(codes)])
    + record(0x117),
    "xl/sharedStrings.bin": record(0x9F, struct.pack("<II", len(strings), len(strings))) + b"".join(strings) + record(0xA0),
    "xl/worksheets/sheet1.bin": record(0x81)
    + record(0x94, struct.pack("<4I", 0, len(ROWS) - 1, 0, 2))
    + record(0x91) + data + record(0x92)
    + group(0xB1, [record(0xB0, struct.pack("<4I", top, bottom, left, right)) for top, left, bottom, right in MERGED])
    + record(0x82),
}
with zipfile.ZipFile(HERE / "kept.xlsb", "w", zipfile.ZIP_DEFLATED) as archive:
    for name, part in parts.items():
        archive.writestr(name, part)
