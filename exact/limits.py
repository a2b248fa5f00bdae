"""The sizes past which a request is refused."""

MAX_POINTS = 10_000_000
"""Lattice points in one result."""

FAR = 10**30
"""The lattice index past which a quantile is not even located."""

MAX_ORDER = 200
"""The order of a moment, a cumulative function or a tail."""

MAX_TABLE = 1_000_000
"""Amounts in a severity's table."""

MAX_SECONDS = 300
"""The estimated time of one run. The environment variable TRUETAIL_MAX_SECONDS replaces it."""

MAX_GIGABYTES = 4
"""The estimated memory of one run. The environment variable TRUETAIL_MAX_GIGABYTES replaces it."""
