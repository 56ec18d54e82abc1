"""The manual's code blocks and commands, for tests that run them as they are written."""

import itertools
import re
import shlex
from pathlib import Path

ROOT = Path(__file__).parents[1]


def blocks(page, language):
    """`page` is such as "docs/send.md"."""
    return re.findall(rf"^```{language}\n(.*?)^```", (ROOT / page).read_text(), re.DOTALL | re.MULTILINE)


def commands(page):
    """The words of each line of a page's shell blocks that runs fixpit or curl, wherever on the line."""
    lines = [line for block in blocks(page, "sh") for line in block.replace("\\\n", "").splitlines()]
    split = [shlex.split(line, comments=True) for line in lines]
    return [words for words in split if re.search(r"(?<![\w./-])(fixpit|curl) +[^ ]", " ".join(words))]


def with_values(words, values):
    """With other values for those of these flags that it has: a port of the test's own, or a smaller load."""
    return [words[0], *(str(values.get(flag, word)) for flag, word in itertools.pairwise(words))]
