"""Prints each figure beside its target."""

missed = []


def figure(name, text):
    print(f"  {name:<62}{text}", flush=True)


def target(name, value, least=None, most=None, unit="x"):
    met = (least is None or value >= least) and (most is None or value <= most)
    wanted = f"at least {least:g}" if most is None else f"at most {most:g}"
    figure(name, f"{value:,.2f}{unit}  ({wanted}{'' if met else ': MISSED'})")
    if not met:
        missed.append(name)
