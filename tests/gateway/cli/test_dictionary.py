import subprocess
import sys
from xml.etree import ElementTree

import pytest

from gateway.cli.dictionary import dictionary
from gateway.errors import UserError


def summary(xml):
    root = ElementTree.fromstring(xml)
    return ".".join(root.attrib.values()), {message.get("msgtype") for message in root.find("messages")}


def test_the_command_writes_to_standard_output():
    xml = subprocess.run([sys.executable, "-m", "gateway", "dictionary"], capture_output=True, check=True).stdout
    assert summary(xml) == ("FIX.4.4.0", set("012345AjDFGHqV89rWXYf"))


def test_to_a_file(tmp_path):
    dictionary(fix="fix.4.2", venue="edgx", output=tmp_path / "edgx.xml")
    edition, types = summary((tmp_path / "edgx.xml").read_text())
    assert edition == "FIX.4.2.0"
    assert {"AB", "As", "R"} < types


def test_fix_5_has_two_dictionaries(capsys):
    dictionary(fix="5.0SP2")
    written = capsys.readouterr()
    assert summary(written.out) == ("FIX.5.0.2", set("jDFGHqV89rWXYf"))
    assert "--transport" in written.err
    dictionary(fix="FIXT.1.1", transport=True)
    assert summary(capsys.readouterr().out) == ("FIXT.1.1.0", set("012345A"))


@pytest.mark.parametrize(
    ("options", "text"),
    [
        ({"fix": "4.3"}, "version must be 4.2, 4.4 or 5.0, not '4.3'"),
        ({"venue": "NYSE"}, "--venue must be one of BATS, BYXX, EDGX, MIAX, not 'NYSE'"),
        ({"transport": True}, "--transport needs --fix 5.0"),
    ],
)
def test_mistakes(options, text):
    with pytest.raises(UserError, match=text):
        dictionary(**options)


def test_a_file_that_cannot_be_written(tmp_path):
    with pytest.raises(UserError, match=r"cannot write .*: No such file or directory"):
        dictionary(output=tmp_path / "missing" / "out.xml")
