"""The standard dictionaries that QuickFIX installs: an independent statement of what FIX allows."""

import sys
from functools import cache
from pathlib import Path
from xml.etree import ElementTree

from gateway.fix.versions import FIX42, FIX44, FIXT11

_FILES = {FIX42: ["FIX42"], FIX44: ["FIX44"], FIXT11: ["FIX50SP2", "FIXT11"]}


@cache
class Stock:
    def __init__(self, version):
        self.fields, self.messages, self._tags, self._components = {}, {}, {}, {}
        for name in _FILES[version]:
            self._root = ElementTree.parse(Path(sys.prefix, "share/quickfix", f"{name}.xml")).getroot()
            for field in self._root.find("fields"):
                self._tags[field.get("name")] = int(field.get("number"))
                self.fields[int(field.get("number"))] = field
            self._components |= {each.get("name"): each for each in self._root.find("components")}
            self.messages |= {each.get("msgtype"): each for each in self._root.find("messages")}

    def describe(self, tag):
        return self.fields[tag].get("type"), [value.get("enum") for value in self.fields[tag]]

    def part(self, name):
        return self.members(self._root.find(name))

    def members(self, element):
        members = {}
        for child in element:
            if child.tag == "component":
                members |= self.members(self._components[child.get("name")])
            else:
                members[self._tags[child.get("name")]] = self.members(child)
        return members
