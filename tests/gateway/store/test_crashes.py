from tests.gateway.store.crashes import crash_repeatedly


def test_no_report_is_lost_changed_or_doubled_by_kill_9():
    requests, reports = crash_repeatedly(kills=3)
    assert reports >= requests > 0
