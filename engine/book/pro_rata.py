"""Shares a quantity in proportion to size."""


def pro_rata(sizes: list[int], quantity: int) -> list[int]:
    """Each share is rounded down, and what is left goes out one at a time from the first. Sizes are above zero."""
    total = sum(sizes)
    if quantity >= total:
        return sizes
    shares = [size * quantity // total for size in sizes]
    for place in range(quantity - sum(shares)):
        shares[place] += 1
    return shares
