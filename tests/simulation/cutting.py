"""The flank that hobbing leaves: on each probe's line, the deepest cut of any edge in any work turn.

A pass is one gash sweeping by one point in one work turn. Solving it finds the instant and the place at which the
edge crosses the probe's line. Gear geometry only says which passes are worth trying.
"""

import numpy as np

from tests.simulation.edges import Edges
from tests.simulation.motions import MM_PER_UM, Hobber
from tests.simulation.parts import Gear, Hob

SETTLED_MM = 2e-6
SETTLED_GASHES = 1e-3
MAX_STEPS = 30


class Cut:
    """One gear cut by one job.

    `reach` is how many work turns and gashes are tried at first on either side of the likeliest pass. A pass is
    given up once it is `hopeless_um` shallower than the deepest.
    """

    def __init__(self, job, chance, reach=(2, 4), hopeless_um=2.0):
        self.gear, self.hob = Gear(job["part"]), Hob(job["tool"])
        self.hobber = Hobber(job, self.gear, self.hob, chance)
        self.edges = Edges(job, self.hob, chance)
        self.chance, self.reach, self.hopeless_um = chance, reach, hopeless_um

    def stock_um(self, points):
        """The material left over the nominal flank, along each probe's line."""
        position_mm, outward = points.position_mm(), points.outward()
        likeliest_rad, turn_offset = self.likeliest_pass(points)
        stock_mm = np.empty(len(likeliest_rad))
        todo = np.arange(len(likeliest_rad))
        turns, gashes = self.reach
        while len(todo):
            turn = np.rint(turn_offset[todo])[:, None] + np.arange(-turns, turns + 1)
            clock_rad = likeliest_rad[todo, None] + 2 * np.pi * turn
            cuts_mm = self._cuts_mm(position_mm[:, todo], outward[:, todo], points.side[todo], clock_rad, gashes)
            stock_mm[todo] = cuts_mm.min(axis=(1, 2))
            # Where the deepest cut is on the rim of the search, a deeper one may lie beyond.
            todo = todo[stock_mm[todo] < cuts_mm[:, 1:-1, 1:-1].min(axis=(1, 2))]
            turns, gashes = turns + 1, gashes + 2
        return stock_mm / MM_PER_UM

    def likeliest_pass(self, points):
        """The clock when each point crosses the plane of action, and the work turns until the hob is level with it."""
        gear, hobber, side = self.gear, self.hobber, points.side
        bearing_rad = -side * (gear.pressure_angle_rad(points.radius_mm) - gear.transverse_angle_rad)
        above_datum_mm = points.radius_mm * np.cos(bearing_rad) - (hobber.centre_distance_mm - self.hob.radius_mm)
        # From the hob's datum line, the point is reached along the spindle and then along the flank's normal.
        sideways_mm = -side * above_datum_mm / np.tan(gear.normal_angle_rad)
        along_spindle_y_mm = points.radius_mm * np.sin(bearing_rad) - sideways_mm * np.cos(gear.helix_rad)
        above_hob_mm = along_spindle_y_mm * np.tan(hobber.swivel_rad) - sideways_mm * np.sin(gear.helix_rad)
        clock_rad = bearing_rad - points.angle_rad
        return clock_rad, (points.height_mm - above_hob_mm - hobber.slide_mm(clock_rad)) / hobber.feed_mm

    def gashes_passed(self, position_mm, clock_rad):
        return self.edges.gashes_passed(*self.hobber.seen_from_hob(position_mm, clock_rad)[1:])

    def _cuts_mm(self, position_mm, outward, side, clock_rad, gashes):
        """The stock that each pass alone would leave, by point, work turn and gash; infinite for one given up."""
        nudge_rad = 1e-3
        passed = self.gashes_passed(position_mm[..., None], clock_rad)
        gashes_per_rad = (self.gashes_passed(position_mm[..., None], clock_rad + nudge_rad) - passed) / nudge_rad
        gash = np.rint(passed).astype(int)[..., None] + np.arange(-gashes, gashes + 1)
        clock_rad = clock_rad[..., None] + (gash - passed[..., None]) / gashes_per_rad[..., None]

        shape = gash.shape
        point, _, _ = np.indices(shape).reshape(3, -1)
        gashes_per_rad = np.broadcast_to(gashes_per_rad[..., None], shape).ravel()
        gash, clock_rad = gash.ravel(), clock_rad.ravel()
        # This rough slope steers the iteration and has no bearing on where it ends.
        axial_per_stock = -np.cos(self.gear.helix_rad) / np.cos(self.hob.base_lead_angle_rad)
        stock_mm = np.zeros(gash.size)
        live = np.arange(gash.size)
        for _ in range(MAX_STEPS):
            probe = point[live]
            tip_mm = position_mm.take(probe, axis=1) + stock_mm[live] * outward.take(probe, axis=1)
            radius_mm, angle_rad, axial_mm = self.hobber.seen_from_hob(tip_mm, clock_rad[live])
            off_face, off_flank_mm = self.edges.miss(gash[live], side[probe], radius_mm, angle_rad, axial_mm)
            clock_rad[live] -= off_face / gashes_per_rad[live]
            stock_mm[live] -= off_flank_mm / axial_per_stock
            stock_mm[live[radius_mm > self.hob.tip_radius_mm]] = np.inf

            deepest_mm = stock_mm.reshape(shape[0], -1).min(axis=1)
            hopeless = stock_mm[live] > deepest_mm[probe] + self.hopeless_um * MM_PER_UM
            stock_mm[live[hopeless]] = np.inf
            settled = (np.abs(off_flank_mm) < SETTLED_MM) & (np.abs(off_face) < SETTLED_GASHES)
            live = live[~(hopeless | settled)]
            if not len(live):
                return stock_mm.reshape(shape)
        raise ArithmeticError(f"{len(live)} passes did not settle")
