"""Small instrument files of our own, whose figures follow from how they are made."""

import math
import os
from pathlib import Path

import numpy as np
import pytest

from twin.formats.contents import ReadOptions
from twin.formats.reading import read_file


def read(content, **options):
    return read_file(
        content.encode() if isinstance(content, str) else content, label="file", options=ReadOptions(**options)
    )


def public_sample(name):
    folder = os.environ.get("TWIN_SAMPLE_FILES")
    if not folder:
        pytest.skip("TWIN_SAMPLE_FILES does not name a folder of public sample files")
    return Path(folder) / name


QDAS_DESCRIPTION = """K0100 7
K1001 P-17
K1081 hobber-2
K2001/1 1
K2002/1 Maß über Kugeln
K2101/1 54.5
K2110/1 54.4
K2111/1 54.6
K2142/1 mm
K2001/2 2
K2002/2 runout_um
K2142/2 mm
"""
QDAS_VALUES = (
    "5.45100000000000E+0001\x140\x145.7.2025/10:48:7\x14\x14#B1\x0f.021\x140\n"
    "54,53\x140\x147/6/25/1:05:00 pm\x0f9.9\x14255\n"
)
QDAS = QDAS_DESCRIPTION + QDAS_VALUES

BASE_DIAMETER_MM = 24 * math.cos(math.radians(20))


def klingelnberg_header(kind):
    # The profile is measured over roll lengths of 1 to 6 mm, and evaluated from 1.49 to 5.51 mm.
    diameters = [math.hypot(BASE_DIAMETER_MM, 2 * roll) for roll in (1, 1.49, 5.51, 6)]
    lines = [f"HEADER KS.{kind}.FILE", "UNITS mm ! unit", "UNDEFINED -2147483.648", ""]
    values = {2: "09.05.25", 3: "10:15:53 / 10:24:32", 6: "D-1", 7: "piece: 4", 21: "2::L- :R-", 22: "12 Außen"}
    values |= {23: 0, 24: 20, 25: ".1", 26: 20, 61: "0 0", 62: "1 1", 63: "19 19", 64: "20 20", 45: "4.02 4.02"}
    values |= {41 + at: f"{diameter:.6f} {diameter:.6f}" for at, diameter in enumerate(diameters)}
    return lines + [f"{code:4} :Größe....: {value}" for code, value in values.items()]


def klingelnberg_traces():
    """A straight helix that rises 10 µm over the face, a bow of 4 µm on the profile, and sines of pitch and runout."""
    helix = np.linspace(0, 10, 21)
    helix[0] = -2147483.648
    profile = 4 * ((np.linspace(1, 6, 21) - 3.5) / 2) ** 2
    lines = klingelnberg_header("MK")
    for title, trace in (("Flankenlinie:", helix), ("Profil:", profile)):
        lines += [title, "Zahn-Nr.:  3 links / 21  Werte  x= 1.0"]
        lines += ["".join(f"{value:12.3f}" for value in trace[at : at + 7]) for at in range(0, 21, 7)] + [""]
    for title, amplitude in (("linke", 5), ("rechte", 8)):
        wave = np.sin(np.arange(13) * math.pi / 6)
        lines += [f"{title} Zahnflanke", "Zahn-Nr.  fp  Fp  Fr", ""]
        lines += [
            f"{n:4} {amplitude * (wave[n] - wave[n - 1]):9.3f} {amplitude * wave[n]:9.3f} {7 * wave[n]:9.3f}"
            for n in range(1, 13)
        ]
    return "\n".join(lines) + "\n"


def klingelnberg_results():
    figures = [
        "10111 : fHb links 1 : 3.0",
        "10122 : fHb rechts 7 : -9.5",
        "10150 : fHb Var links : 70.0",
        "20411 : Fa links 1 :-9999.0",
        "20421 : Fa rechts 1 : 6.1",
        "20711 : ffa links 1 : 8999.0",
        "30110 : fp max links : 4.0",
        "30120 : fp max rechts : 4.4",
        "31610 : Fr : 12.5",
    ]
    return "\n".join(klingelnberg_header("MW") + figures) + "\n"


# Three runs at the mean less s, the mean, and the mean plus s have the sample deviation s.
AXIS_MEANS_AND_SDS = {"+": [(0, 1), (4, 0.5), (10, 2)], "-": [(-3, 1), (3, 1.5), (5, 0.5)]}
AXIS_RUNS = [
    (100 * at, direction, run, mean + (run - 2) * sd)
    for direction, figures in AXIS_MEANS_AND_SDS.items()
    for at, (mean, sd) in enumerate(figures)
    for run in (1, 2, 3)
]


def table(header, rows):
    return header + "\n" + "".join(",".join(map(str, row)) + "\n" for row in rows)


AXIS = table("target_mm,direction,run,deviation_um", AXIS_RUNS)


def trace(angles_deg, waves=((1, 10), (6, 2))):
    """Cosines, each given by its order and its amplitude in arcseconds."""
    rows = [
        (round(float(angle), 4), round(sum(size * math.cos(order * math.radians(angle)) for order, size in waves), 4))
        for angle in angles_deg
    ]
    return table("angle_deg,error_arcsec", rows)


TRACE = trace(range(0, 360, 10))
