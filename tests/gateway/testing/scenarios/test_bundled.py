import re

import pytest

from gateway.testing.junit import Verdict
from gateway.testing.scenarios.loader import BUNDLED, find_files, load_scenarios
from gateway.testing.scenarios.runner import play

FILES = find_files([])


@pytest.mark.parametrize("path", FILES, ids=lambda path: str(path.relative_to(BUNDLED)))
def test_it_passes(private, path):
    cases = [play(scenario, private) for scenario in load_scenarios([path])]
    assert {case.verdict for case in cases} == {Verdict.PASSED}, "\n".join(case.detail for case in cases)


def test_the_manual_opens_with_a_scenario_that_passes(played, pytestconfig):
    example = re.search(r"```yaml\n(.*?)```", (pytestconfig.rootpath / "docs/scenarios.md").read_text(), re.S)
    assert played(example[1]).detail == ""
