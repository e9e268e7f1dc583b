"""The manual's links, and the C programs of its guides. Those in Python and R run with their packages' tests."""

import re

import pytest
from support import ROOT, STRICT, run

from tools import guides

PAGES = [ROOT / "README.md", ROOT / "CHANGELOG.md", *ROOT.glob("docs/*/*.md")]


def prose(page):
    return re.sub(r"^```.*?^```$", "", page.read_text(), flags=re.DOTALL | re.MULTILINE)


def anchors(page):
    headings = re.findall(r"^#+ (.*)", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def links(page):
    for link in re.findall(r"\]\(([^)\s]+)\)", prose(page)):
        path, _, anchor = link.partition("#")
        yield (page.parent / path).resolve() if path else page, anchor


def test_every_link_leads_to_a_file_and_a_heading():
    found = [(page.name, *link) for page in PAGES for link in links(page)]
    assert len(found) > 200
    assert [each for each in found if not each[1].exists() or (each[2] and each[2] not in anchors(each[1]))] == []


def test_the_readme_lists_every_page_and_each_picture_is_shown():
    assert set(ROOT.glob("docs/*/*.md")) <= {path for path, _ in links(ROOT / "README.md")}
    assert set(ROOT.glob("docs/*/*.png")) <= {path for page in PAGES for path, _ in links(page)}


def test_the_pages_that_the_code_names_exist():
    named = set(run("git", "grep", "-hoIE", r"docs/[a-z/-]+\.md", cwd=ROOT).split())
    assert len(named) > 10
    assert [name for name in named if not (ROOT / name).exists()] == []


@pytest.mark.parametrize(("language", "compiler"), [("c", ["cc"]), ("cpp", ["c++", "-std=c++17"])])
def test_the_guides_in_c(language, compiler, pkg_config, lib, tmp_path):
    programs = guides.programs(language)
    assert programs
    for source, output in programs:
        (tmp_path / f"guide.{language}").write_text(source)
        run(*compiler, *STRICT, f"guide.{language}", *pkg_config("--cflags", "--libs"), "-lm", cwd=tmp_path)
        assert run(tmp_path / "a.out", LD_LIBRARY_PATH=lib) == output
