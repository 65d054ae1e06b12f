"""Each format read back by something other than what wrote it."""

from html.parser import HTMLParser

import openpyxl
import pypdf

EXTENSIONS = (".pdf", ".html", ".xlsx")


class Html(HTMLParser):
    """`tables` holds each table's rows of cell texts, under the heading before it."""

    def __init__(self, path):
        super().__init__()
        self.tags, self.attributes, self.texts, self.tables = [], [], [], {}
        self._open, self._heading = None, ""
        self.feed(path.read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attrs):
        self._open = tag
        self.tags.append(tag)
        self.attributes += attrs
        if tag == "table":
            self.tables[self._heading] = []
        elif tag == "tr":
            self.tables[self._heading].append([])
        elif tag in ("td", "th"):
            self.tables[self._heading][-1].append("")

    def handle_endtag(self, tag):
        self._open = None

    def handle_data(self, data):
        if self._open != "style":
            self.texts.append(data)
        if self._open == "h2":
            self._heading = data
        elif self._open in ("td", "th"):
            self.tables[self._heading][-1][-1] += data

    def records(self, title):
        """Remarks, which span the row, are left out."""
        header, *rows = self.tables[title]
        return [dict(zip(header, row, strict=True)) for row in rows if len(row) == len(header)]


def pdf_pages(path):
    return [page.extract_text() for page in pypdf.PdfReader(path).pages]


def sheet_records(path, title):
    header, *rows = openpyxl.load_workbook(path)[title].values
    return [dict(zip(header, row, strict=True)) for row in rows]


def text_of(path):
    """All that a reader sees, with single spaces."""
    if path.suffix == ".pdf":
        pieces = pdf_pages(path)
    elif path.suffix == ".html":
        pieces = Html(path).texts
    else:
        sheets = openpyxl.load_workbook(path)
        pieces = [str(cell) for sheet in sheets for row in sheet.values for cell in row if cell is not None]
    return " ".join(" ".join(pieces).split())
