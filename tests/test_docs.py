import re

from tests.support import ROOT


def test_the_librarys_example_runs(capsys):
    (example,) = re.findall(
        r"(?s)```python\n(.*?)```", (ROOT / "docs/library.md").read_text("utf-8")
    )
    exec(example)
    assert "Estimate(estimate=" in capsys.readouterr().out


def test_every_link_leads_to_a_file():
    for page in (ROOT / "README.md", *(ROOT / "docs").glob("*.md")):
        for target in re.findall(r"]\(([^)#]+)", page.read_text("utf-8")):
            assert (page.parent / target).exists(), (page.name, target)
