"""Reads a page of items, newest first. An item's position is where it lies in the journal, and so never changes."""

import asyncio
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import Generic, Protocol, TypeVar

from pydantic import BaseModel, Field

from gateway.admin.recent.contents import Contents
from gateway.server.core import Core
from gateway.store.tail import Tail


class Placed(Protocol):
    @property
    def position(self) -> int: ...


Item = TypeVar("Item")
Found = TypeVar("Found", bound=Placed)

_reader = ThreadPoolExecutor(1)  # one at a time, so that many readers cannot crowd out the exchange


class Window(BaseModel):
    after: int = Field(
        default=0, ge=0, description="Only what lies at or after this position: an earlier reply's `newer`."
    )
    before: int | None = Field(default=None, ge=0, description="Only what lies before it: an earlier reply's `older`.")
    limit: int = Field(default=50, ge=1, le=500)


class Page(BaseModel, Generic[Item]):
    items: list[Item] = Field(description="Newest first.")
    newer: int = Field(description="Pass it as `after` for what has happened since.")
    older: int | None = Field(description="Pass it as `before` to search further back. Null if nothing is left.")


async def read_page(
    core: Core, window: Window, needles: Sequence[bytes], find: Callable[[Contents, int], Iterator[Found]]
) -> "Page[Found]":
    """`find` gives a frame's items before a position. Only frames that hold every needle are opened."""
    size = core.journal.size
    tail = Tail(core.journal.path, size, window.after, size if window.before is None else window.before)

    def read() -> "Page[Found]":
        items: list[Found] = []
        for frame in tail.frames(needles):
            for item in find(Contents(core, frame), tail.before):
                if item.position < tail.after:
                    break
                if len(items) == window.limit:
                    return Page(items=items, newer=tail.before, older=items[-1].position)
                items.append(item)
        return Page(items=items, newer=tail.before, older=tail.reached if tail.reached > tail.after else None)

    if tail.after >= tail.before:
        return Page(items=[], newer=tail.before, older=None)
    return await asyncio.wrap_future(_reader.submit(read))
