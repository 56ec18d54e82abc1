"""The figures of a finished run and the verdict on it. The JSON report is this, field for field."""

from dataclasses import dataclass

from gateway.build import COMPILED, describe_build
from gateway.fix.timestamps import SECOND
from gateway.testing.load.flows.lobster import Recording
from gateway.testing.load.plan import Plan
from gateway.testing.load.results import Latencies, Results

_PERCENTILES = {"p50": 50, "p90": 90, "p99": 99, "p99.9": 99.9, "max": 100}
_CURVE = [round(100 - 100 / 10 ** (step / 10), 5) for step in range(1, 51)]  # ten points to each further nine
_LATE_MS = 5  # the generator kept up if 99% of requests left within this
_SATURATED = 0.9

Figures = dict[str, float | None]


@dataclass(frozen=True)
class Thresholds:
    min_rate: float | None = None
    max_rejects: float | None = None  # percent
    max_latency_ms: tuple[tuple[str, float | None], ...] = ()  # by the percentile's name


@dataclass(frozen=True)
class Moment:
    second: float  # when this stretch began
    sent_rate: float
    answered_rate: float
    latency_ms: Figures


@dataclass(frozen=True)
class Report:
    passed: bool
    interrupted: bool
    failures: list[str]
    warnings: list[str]
    settings: dict[str, str | int]
    seconds: float
    rate: float
    sent: int
    answered: int
    unanswered: int
    rejected: int
    fills: int
    held: int
    away_quotes: int
    latency_ms: Figures
    generator_lag_ms: Figures
    generator_busy: float
    generator_kept_up: bool
    reject_reasons: dict[str, int]
    distribution: list[tuple[float, float | None]]  # percentile and milliseconds
    timeline: list[Moment]


def make_report(plan: Plan, results: Results, thresholds: Thresholds) -> Report:
    seconds = _seconds(plan, results)
    rate = results.answered / seconds if seconds else 0
    latency, lag = _figures(results.latencies), _figures(results.lags)
    failures = _failures(results) + _breaches(thresholds, results, rate, latency)
    shortfall = _shortfall(plan, results, lag)
    curve = [percentile for percentile in _CURVE if (100 - percentile) * results.answered >= 100]
    return Report(
        passed=not failures,
        interrupted=results.interrupted,
        failures=failures,
        warnings=[warning for warning in (shortfall, _pushback(plan, results)) if warning],
        settings=_settings(plan),
        seconds=round(seconds, 3),
        rate=round(rate, 1),
        sent=results.sent,
        answered=results.answered,
        unanswered=results.unanswered,
        rejected=results.rejected,
        fills=results.fills,
        held=results.held,
        away_quotes=results.away_quotes,
        latency_ms=latency,
        generator_lag_ms=lag,
        generator_busy=round(results.busiest(), 3),
        generator_kept_up=not shortfall,
        reject_reasons=dict(results.reject_reasons.most_common()),
        distribution=list(zip(curve, results.latencies.at(curve), strict=True)),
        timeline=_timeline(results, seconds),
    )


def _figures(latencies: Latencies) -> Figures:
    return dict(zip(_PERCENTILES, latencies.at(_PERCENTILES.values()), strict=True))


def _seconds(plan: Plan, results: Results) -> float:
    """Up to the last answer, or to the end of a schedule that was played out."""
    played_out = plan.schedule is not None and results.sent == plan.schedule.total()
    return max(results.last_answer / SECOND, plan.seconds if played_out else 0)


def _failures(results: Results) -> list[str]:
    failures = list(results.failures)
    if results.unanswered:
        examples = f", such as {', '.join(results.lost[:3])}" if results.lost else ""
        failures.append(f"{results.unanswered:,} of {results.sent:,} requests got no answer{examples}")
    if not results.sent:
        failures.append("no request was sent")
    elif results.rejected == results.sent:
        failures.append("every request was rejected")
    return failures


def _breaches(thresholds: Thresholds, results: Results, rate: float, latency: Figures) -> list[str]:
    breaches = [
        f"{name} latency of {value:,g} ms is over the limit of {limit:,g} ms"
        for name, limit in thresholds.max_latency_ms
        if limit is not None and (value := latency[name]) is not None and value > limit
    ]
    if thresholds.min_rate is not None and rate < thresholds.min_rate:
        breaches.append(f"the rate of {rate:,.1f} a second is under the minimum of {thresholds.min_rate:,.10g}")
    percent = 100 * results.rejected / (results.sent or 1)
    if thresholds.max_rejects is not None and percent > thresholds.max_rejects:
        breaches.append(f"{percent:.3g}% of requests were rejected, over the limit of {thresholds.max_rejects:g}%")
    return breaches


def _shortfall(plan: Plan, results: Results, lag: Figures) -> str:
    advice = "Give it more --processes and --sessions, or cores of its own." if COMPILED else "Use the compiled build."
    if (late := lag["p99"] or 0) > _LATE_MS:
        symptom = f"it sent 1% of requests {late:,.0f} ms late or more, and the latencies include that"
    elif results.busiest() > _SATURATED and (results.held or not plan.paced):
        symptom = f"it was busy {results.busiest():.0%} of the time, so the acceptor may be faster than this"
    else:
        return ""
    return f"The generator could not keep up: {symptom}. {advice}"


def _pushback(plan: Plan, results: Results) -> str:
    if not results.held:
        return ""
    return (
        f"The acceptor pushed back: {results.held:,} requests waited because it had stopped reading or owed "
        f"{plan.window:,} answers. The latencies include that wait."
    )


def _settings(plan: Plan) -> dict[str, str | int]:
    return {
        "flow": f"LOBSTER {plan.flow.path.name}" if isinstance(plan.flow, Recording) else plan.flow,
        "pace": _pace(plan),
        "targets": " ".join(map(str, plan.targets)),
        "venue": plan.identity.venue,
        "version": plan.identity.version,
        "sessions": len(plan.seats()),
        "processes": plan.processes,
        "window": plan.window,
        "symbols": len(plan.symbols),
        "seed": plan.seed,
        "id_prefix": plan.tag,
        "generator": describe_build(),
    }


def _pace(plan: Plan) -> str:
    schedule = plan.schedule
    if schedule is None:
        return "flat out" if plan.speed is None else f"{plan.speed:g} times the recorded speed"
    ramp = f" to {schedule.last_rate:,.10g}" if schedule.last_rate != schedule.rate else ""
    bursts = f", and {schedule.burst:,} more every {schedule.burst_every:g} s" if schedule.burst else ""
    return f"{schedule.rate:,.10g}{ramp} a second{bursts}"


def _timeline(results: Results, seconds: float) -> list[Moment]:
    moments, width = [], results.slot_width / SECOND
    for index, slot in enumerate(results.slots):
        length = min(width, seconds - index * width) if seconds > index * width else width
        if length >= width / 5 or index == 0:  # a rate over the sliver at the end would be noise
            rates = round(slot.sent / length, 1), round(slot.answered / length, 1)
            moments.append(Moment(index * width, *rates, _figures(slot.latencies)))
    return moments
