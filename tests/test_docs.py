"""The manual is true: its commands run and print what it shows, and its links lead somewhere."""

import re
import shlex
from pathlib import Path

import pytest

import smolap
from smolap.cli import main

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(encoding="utf-8"), re.M | re.S)


def commands(page):
    """Each command of the page's console blocks, with the lines that are shown under it."""
    for block in blocks(page, "console"):
        for step in re.split(r"^\$ ", block.replace("\\\n", ""), flags=re.M)[1:]:
            command, *shown = step.splitlines()
            yield command, shown


def pattern(shown):
    """The lines in order, whatever their spacing; `...` stands for anything."""
    parts = [" ".join(part.split()) for part in re.split(r"^\.\.\.$", "\n".join(shown), flags=re.M)]
    return ".*".join(map(re.escape, parts))


@pytest.mark.parametrize(
    "page", [page for page in PAGES if blocks(page, "console")], ids=lambda page: page.name
)
def test_the_commands_print_what_the_page_shows(page, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    for command, shown in commands(page):
        program, *arguments = shlex.split(command)
        assert (program, main(arguments)) == ("smolap", 0), command
        out, err = (" ".join(text.split()) for text in capsys.readouterr())
        assert any(re.fullmatch(pattern(shown or ["..."]), text) for text in (out, f"{err} {out}".strip())), (
            command
        )


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_links_lead_somewhere(page):
    for target in re.findall(r"\]\((?!https?:)([^)]+)\)", page.read_text(encoding="utf-8")):
        name, _, anchor = target.partition("#")
        path = page.parent / name if name else page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", path.read_text(encoding="utf-8"), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings], target


def test_the_tutorials_equations_are_the_first_lesson():
    (equations,) = blocks(ROOT / "docs" / "tutorial.md", "text")
    assert smolap.solve(smolap.build(equations)).variables == pytest.approx(
        smolap.solve("first-lesson").variables
    )


def test_ci_runs_the_readmes_test_command():
    _, command = blocks(ROOT / "README.md", "sh")
    assert command.strip() in (ROOT / ".ci" / "run").read_text()
