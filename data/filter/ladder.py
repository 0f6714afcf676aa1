"""Whether a fifth-order LC low-pass filter meets its mask.

Reads lines of C1 L2 C3 L4 C5, in nanofarads and microhenries, and prints 1 or 0 for each. The capacitors go to ground
and the inductors lie in series, between a source and a load of 50 ohms.
"""

import math
import sys

OHMS = 50.0
PASSBAND_MHZ = [step / 40 for step in range(1, 41)]
MOST_PASSBAND_LOSS_DB = 0.5
STOPBAND_MHZ = [2.0, 2.5, 3.0, 5.0, 10.0]
LEAST_STOPBAND_LOSS_DB = 30.0


def loss_db(parts: list[float], megahertz: float) -> float:
    """The insertion loss, found by walking from one volt at the load back to the source."""
    omega = 2j * math.pi * megahertz * 1e6
    volts, amperes = complex(1), complex(1 / OHMS)
    for place, value in reversed(list(enumerate(parts))):
        if place % 2 == 0:
            amperes += volts * omega * value * 1e-9
        else:
            volts += amperes * omega * value * 1e-6
    return 20 * math.log10(abs(volts + amperes * OHMS) / 2)


def meets_mask(parts: list[float]) -> bool:
    """Whether the parts exist, pass the passband and stop the stopband."""
    return (
        all(value > 0 for value in parts)
        and all(loss_db(parts, f) >= LEAST_STOPBAND_LOSS_DB for f in STOPBAND_MHZ)
        and all(loss_db(parts, f) <= MOST_PASSBAND_LOSS_DB for f in reversed(PASSBAND_MHZ))
    )


if __name__ == "__main__":
    for line in sys.stdin:
        print(int(meets_mask([float(word) for word in line.split()])), flush=True)
