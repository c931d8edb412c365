"""A class that does its homework."""

import json

import nbformat
import openpyxl
from nbclient import NotebookClient

from lifetime_lab.cli import main


def set_homework(folder, names, *exercises):
    """Assign to `names`. Gives the hand-outs and the papers of the key, both by name."""
    roster = folder / "class.csv"
    roster.write_text("Name\n" + "".join('"{}"\n'.format(name.replace('"', '""')) for name in names), "utf-8")
    assert main(["assign", *exercises, "--roster", str(roster), "--out", str(folder / "homework")]) == 0
    papers = json.loads((folder / "homework/lecturer/key.json").read_text("utf-8"))["papers"].values()
    papers = {paper["student"]["name"]: paper for paper in papers}
    paths = {name: folder / f"homework/students/{paper['student']['stem']}.ipynb" for name, paper in papers.items()}
    return {name: nbformat.read(path, as_version=4) for name, path in paths.items()}, papers


def fill_in(notebook, answers):
    for cell in notebook.cells:
        for id, source in answers.items():
            cell.source = cell.source.replace(f'sheet.record("{id}", None)', f'sheet.record("{id}", {source})')
    return notebook


def run(notebook):
    return NotebookClient(notebook, kernel_name="python3").execute()


def marks(key, hand_ins, out):
    """Mark, and read the table back, by name."""
    assert main(["mark", str(key), str(hand_ins), "--out", str(out)]) == 0
    sheet = openpyxl.load_workbook(out / "marks.xlsx").active
    assert not [cell for row in sheet.iter_rows() for cell in row if cell.data_type == "f"]
    header, *rows = sheet.iter_rows(values_only=True)
    return {row[0]: dict(zip(header, row, strict=True)) for row in rows}
