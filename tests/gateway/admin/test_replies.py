import asyncio
import json

from gateway.admin import replies


def test_a_long_reply_is_whole_and_lets_other_work_run(monkeypatch):
    monkeypatch.setattr(replies, "SLICE_SECONDS", -1)
    done = []

    def items():
        for number in range(2):
            asyncio.get_running_loop().call_soon(done.append, "other work")
            done.append(number)
            yield {"n": number}

    body = {"items": items(), "none": iter([]), 'a "name"': {"text": "é\n", "null": None}, "empty": {}}
    written = json.loads(asyncio.run(replies.in_slices(body)).body)
    assert written == body | {"items": [{"n": 0}, {"n": 1}], "none": []}
    assert done == [0, "other work", 1, "other work"]
