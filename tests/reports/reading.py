"""Reading a written page back, without a browser."""

import re
from html.parser import HTMLParser


def spaced(text):
    return " ".join(text.split())


class Page(HTMLParser):
    """`text`, each section's text by id, each table's rows by title, and each query that the page offers."""

    def __init__(self, path):
        super().__init__()
        self.source = path.read_text(encoding="utf-8")
        self.tables, self.queries, self.pictures, self._parts = {}, [], [], {"": []}
        self._section, self._title, self._open, self._rows = "", "", None, []
        self.feed(re.sub(r"(?s)<(style|script)>.*?</\1>", "", self.source))
        self.sections = {name: spaced("".join(parts)) for name, parts in self._parts.items()}
        self.text = " ".join(self.sections.values())

    def handle_starttag(self, tag, attributes):
        given = dict(attributes)
        if tag == "section":
            self._section = given["id"]
            self._parts[self._section] = []
        elif tag == "svg" and "aria-label" in given:
            self.pictures.append(given["aria-label"])
        elif tag == "tr":
            self._rows.append([])
        elif tag in ("h3", "summary", "td", "th") or given.get("class") == "sql":
            self._open = (tag, [])
        elif tag == "small" and self._open:
            self.handle_endtag("summary")

    def handle_data(self, data):
        self._parts[self._section].append(data)
        if self._open:
            self._open[1].append(data)

    def handle_endtag(self, tag):
        if tag != "code":
            self._parts[self._section].append(" ")
        if tag == "section":
            self._section = ""
        elif tag == "table":
            headings, *rows = self._rows
            self.tables[self._title] = [dict(zip(headings, row, strict=True)) for row in rows]
            self._rows = []
        elif self._open and tag == self._open[0]:
            raw, self._open = "".join(self._open[1]), None
            if tag in ("td", "th"):
                self._rows[-1].append(spaced(raw))
            elif tag == "code":
                self.queries += [raw] if raw.startswith("select") else []
            else:
                self._title = spaced(raw)


def page_of(program, name="P"):
    return Page(program.root / "reports" / f"{name}.html")


def figure(text):
    """The number in a cell."""
    return float(re.sub(r"[^\d.-]", "", text.replace("−", "-")))
