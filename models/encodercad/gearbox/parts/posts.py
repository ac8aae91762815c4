"""What holds the plates apart: posts that are turned and screwed in, or printed with the lower plate. In mm."""

import itertools
import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property

from encodercad import catalog
from encodercad.gearbox.layout.plates import PRINTED_SPAN, Plates
from encodercad.gearbox.layout.sites import Sites
from encodercad.gearbox.parts.bench import FACE_ROUGHNESS, HOUSING_KEY, Bench, bought, made
from encodercad.gearbox.shafts.shaft import PLATES, SEAT_POSITION, Plate, length_tolerance
from encodercad.gearbox.stages import Pair
from encodercad.geometry.outlines import direction, hexagon, moved, rectangle, tube
from encodercad.geometry.shapes import Arc, Cut, Hole, Outline, Point, Prism
from encodercad.mechanics.chains import Chain
from encodercad.model.builder import AssemblySequence
from encodercad.model.callouts import Distance
from encodercad.model.design import Part
from encodercad.model.joints import Cantilever, DoubleLocation, Fastening, Stop
from encodercad.model.process_rules import chamfer, round_up
from encodercad.model.screws import HEAD_SINK, ScrewJoint, counterbore, head_area, tapped_hole, tapped_through
from encodercad.model.turning import Turning

POST_LENGTH, LOCATING = "between the plates", ("locating post", "second locating post")
SPIGOTS = ("lower spigot", "upper spigot")
POST_FITS = ("H7", "h6")
LOOSE_SOCKET = 0.3
"""The least play of a post that only carries the plates, and of the second locating post along its slot."""
SOCKET_CHAMFER = 0.15
"""It clears the corner that a lathe tool leaves at a spigot."""
THINNEST_WEB = 1.5
"""Of a plate, between a socket and the head of its screw."""
SLENDEREST_POST = 5
"""Of a printed post, in diameters. A frame on thinner ones twists, and skews the teeth."""
BRIDGE_LAYER, BRIDGE_GAP = 0.3, 0.02
"""A printed roof with a hole in it starts as two plain bridges: so thick, and so far from the hole."""


class TurnedPosts:
    """Each has a spigot and a thread at both ends. Two across a diagonal locate the plates. Stops are posts too."""

    end_wall = 0.0

    def __init__(self, plates: Plates) -> None:
        self.plates = plates
        self.rules = plates.rules
        self.screw = plates.screw
        self.diameter, self.spigot, self.spigot_length = self._sizes()
        self.socket_depth = round(self.spigot_length + 0.2, 6)  # so that the post stands on its shoulder
        self.head_depth = round_up(self.socket_depth + self.rules.wall(max(THINNEST_WEB, self.screw.diameter / 2)), 0.1)
        material = plates.spec.housing.material
        seat = head_area(self.screw, self.rules), material
        self.stud = ScrewJoint(self.screw, round(self.head_depth - self.spigot_length, 6), material, seats=(seat,))
        self.upper_joint = self.stud
        self.least_thickness = self.head_depth + self.screw.head_height + HEAD_SINK
        self.least_height = 2 * (self.stud.depth - self.spigot_length + self.rules.wall(0.5))

    def _sizes(self) -> tuple[float, float, float]:
        """Its diameter, and the diameter and the length of a spigot."""
        size = self.screw.diameter
        spigot = round_up(size + 2 * self.rules.wall(0.3 * size, 0.2), 0.5)
        return round_up(spigot + max(1.2, 0.7 * size), 0.5), spigot, round_up(max(1.0, 0.4 * size), 0.1)

    @cached_property
    def sites(self) -> Sites:
        return Sites(self.plates, self.diameter / 2, self.end_wall)

    def _tolerances(self) -> tuple[float, float]:
        """The position of a locating socket each way, and the play of a loose one.

        No zone is closer than the plate grows in 4 K. The play takes up four holes and four spigots, each way.
        """
        growth = math.dist(self.sites.posts[0], self.sites.posts[2]) * self.stud.material.expansion
        position = max(SEAT_POSITION, self.rules.position_tolerance, round_up(2 * growth, 0.005))
        return position, max(LOOSE_SOCKET, round_up(8 * (position + SEAT_POSITION), 0.1))

    @property
    def twist(self) -> float:
        """In radians, of plates that were bored as a pair: the root mean square of the errors of both locating posts.

        Each has a clearance and a spigot that is off its axis at both ends, and the pins for boring had a clearance.
        """
        play = self.rules.play(self.spigot, *POST_FITS)
        return math.sqrt(4 * play**2 + 2 * SEAT_POSITION**2) / math.dist(self.sites.posts[0], self.sites.posts[2])

    def _holes(self, plate: Plate, site: Point, play: float, head: float = 0.0) -> list[Hole]:
        """A socket, and the holes for its screw."""
        depths = 0.0, self.socket_depth, self.head_depth, self.plates.thickness
        inner, floor, seat, outer = (self.plates.face(plate, depth) for depth in depths)
        return [
            Hole("post", site, round(self.rules.hole(self.spigot) + play, 6), inner, floor, "flat"),
            Hole(f"for {self.screw.name}", site, self.rules.hole(self.screw.clearance_hole), floor, seat),
            Hole(f"head of {self.screw.name}", site, head or counterbore(self.screw, self.rules), outer, seat, "flat"),
        ]

    def _stop_holes(self, plate: Plate) -> list[Hole]:
        sites = itertools.chain(*self.sites.stops.values())
        return [hole for site in sites for hole in self._holes(plate, site, LOOSE_SOCKET)]

    def with_features(self, part: Part, plate: Plate) -> Part:
        """A plate with what it needs for the posts. The second locating post has a slot, so the two cannot fight."""
        position, play = self._tolerances()
        fit = self.rules.fit(POST_FITS[0])
        for index, site in enumerate(self.sites.posts):
            hole, *for_screw = self._holes(plate, site, play if index % 2 else 0.0)
            socket: Cut = hole
            if index == 2 and plate == "upper":
                x, y = play / 2, hole.diameter / 2
                slot = Arc(x, -y, 1.0), (x, y), Arc(-x, y, 1.0), (-x, -y)
                socket = Prism(moved(slot, site, direction(self.sites.posts[0], site)), hole.mouth, hole.end)
                note = (
                    f"The slot at X {site[0]:g}, Y {site[1]:g} is {hole.diameter:g} {fit} wide, with its edge broken "
                    f"by {SOCKET_CHAMFER:g}. Its middle line passes within {position:g} of that point, "
                    "and points at the locating post."
                )
                part = part.extended(notes=[note])
            elif index in (0, 2):
                name = LOCATING[index // 2]
                socket = replace(hole, name=name, chamfer=SOCKET_CHAMFER, fit=fit, position_tolerance=position)
            part = part.extended(cuts=[socket, *for_screw])
        return part.extended(cuts=self._stop_holes(plate))

    @cached_property
    def _part(self) -> Part:
        height = self.plates.height
        fit = self.rules.fit(POST_FITS[1])
        edge = chamfer(self.spigot_length / 8)
        low, high = -self.spigot_length, round(height + self.spigot_length, 6)
        outline = (
            Turning(start=low)
            .step(SPIGOTS[0], diameter=self.spigot, to=0.0, fit=fit, roughness=FACE_ROUGHNESS, chamfer=edge)
            .step("body", diameter=self.diameter, to=height, roughness=FACE_ROUGHNESS)
            .step(SPIGOTS[1], diameter=self.spigot, to=high, fit=fit, roughness=FACE_ROUGHNESS, end_chamfer=edge)
        )
        ends = (low, self.stud.thread), (high, -self.stud.thread)
        holes = (tapped_hole("screw", self.screw, (0.0, 0.0), *end) for end in ends)
        part = made(f"post{self.plates.suffix}", "Post", self.stud.material, outline, *holes, key=HOUSING_KEY)
        for spigot in SPIGOTS:
            part = part.toleranced("coaxiality", spigot, 2 * SEAT_POSITION, "A")
        length = Distance(POST_LENGTH, 0.0, height, length_tolerance(height, self.rules))
        notes = self.rules.when_cut("Turn the body, both spigots and both shoulders in one chucking.")
        return part.with_datums("body").extended(callouts=[length], notes=notes)

    def _screw_in(self, bench: Bench, corners: Sequence[Point], lower: AssemblySequence) -> None:
        """Adds posts at these corners, and the stops of sectors, each with its two screws."""
        posts: list[tuple[str, Point, Pair | None]] = []
        posts += [(f"post{bench.suffix}_{count}", site, None) for count, site in enumerate(corners, 1)]
        for sector, sites in self.sites.stops.items():
            posts += [(f"stop_{sector.number}_{end}", site, sector) for end, site in enumerate(sites, 1)]
        for number, (name, site, pair) in enumerate(posts, 5 - len(corners)):
            bench.add(name, self._part, bench.at(site))
            ends = zip((f"screw_{plate}{bench.suffix}_{number}" for plate in PLATES), self._part.holes, strict=True)
            screws = [bench.add_screw(screw, self.stud, name, hole) for screw, hole in ends]
            if pair:  # each stop must hold the full torque
                shaft = bench.train.shafts[pair][1]
                bench.builder.stops += [Stop(shaft.gear, each) for each in (name, *screws)]
                arm = sum(bench.faces[pair.side(1)]) / 2
                key = ("torque", "housing.material")
                beam = Cantilever(name, diameter=self.diameter, length=bench.height, mass=0.0, arm=arm, key=key)
                load = 1000 * bench.train.stages.load(pair, 1) / math.dist(site, shaft.centre)
                bench.builder.cantilevers.append(replace(beam, bore=self.screw.diameter, load=load, propped=True))
        lower.add("Set the posts into the lower plate.", *(name for name, *_ in posts))
        text = f"Screw them on, and those in wide holes only loosely for now: {bench.tightened(self.stud)}."
        lower.add(text, *bench.named("screw_lower"), direction="up")

    def add(self, bench: Bench, lower: AssemblySequence) -> None:
        """Completes the posts on the lower plate, and adds what will hold the upper one."""
        below, above = (bench.builder.part(bench.housing(plate)) for plate in PLATES)
        # The slot is milled in the same set-up as the round socket, and so is no further off than that.
        links = [*map(below.offset, LOCATING), *[above.offset(LOCATING[0]), *map(self._part.offset, SPIGOTS)] * 2]
        chain = Chain("post_spacing", tuple(replace(x, name=f"{x.name} ({at})") for at, x in enumerate(links, 1)))
        locators = (f"post{bench.suffix}_1", f"post{bench.suffix}_3")
        play = self._tolerances()[1]
        location = DoubleLocation(above.name, locators, misalignment=chain, clearance=play, key=("process",))
        bench.builder.double_locations.append(location)
        self._screw_in(bench, self.sites.posts, lower)


class PrintedPosts(TurnedPosts):
    """The four corner posts stand on the lower plate. Each has a spigot on top, and a slot at its side for a nut.

    A wall joins the two at either end. Without it the torque would twist the frame, and skew the teeth.
    """

    end_wall = 3.0

    def __init__(self, plates: Plates) -> None:
        self.nut = catalog.nut(plates.screw.name)
        super().__init__(plates)
        self.least_thickness += self.nut.washer_thickness
        self.nut_depth = round_up(self.rules.wall(self.screw.diameter) + BRIDGE_LAYER, 0.5)
        # The nut has the smallest seat: two of its corners, on the bridges of its roof.
        corner = self.nut.across_flats / math.sqrt(3) - self.rules.hole(self.screw.clearance_hole) / 2 - BRIDGE_GAP
        seat = 2 * math.sqrt(3) * corner**2, self.stud.material
        grip = round(self.nut.washer_thickness + self.head_depth + self.nut_depth, 6)
        self.upper_joint = ScrewJoint(self.screw, grip, catalog.material("A2"), seats=(seat,))

    def _sizes(self) -> tuple[float, float, float]:
        diameter = round_up(2 * self.nut.across_flats / math.sqrt(3) + 2 * self.rules.wall(2.0), 1.0)
        widest = round(2 * self.screw.head_diameter - 1, 6)  # the screw must press the plate on the post's shoulder
        spigot = max(super()._sizes()[1], min(diameter - self.screw.diameter, widest))
        stout = round_up(PRINTED_SPAN * max(pair.face for pair in self.plates.pairs) / SLENDEREST_POST, 1.0)
        return max(diameter, stout), spigot, round_up(0.6 * self.screw.diameter, 0.5)

    def with_features(self, part: Part, plate: Plate) -> Part:
        top = self.plates.height
        part = part.extended(cuts=self._stop_holes(plate))
        bore = self.rules.hole(self.screw.clearance_hole)
        across = self.rules.hole(self.nut.across_flats)
        if plate == "upper":
            head = self.rules.hole(self.nut.washer_diameter + 0.3)
            seat = top + self.head_depth
            for index, site in enumerate(self.sites.posts):
                holes = self._holes(plate, site, self.rules.process.fit_clearance if index % 2 else 0.0, head)
                part = part.extended(cuts=[*holes, _between_bridges(site, bore, head, seat - BRIDGE_LAYER)])
            return part
        roof, peak = round(top - self.nut_depth, 6), top + self.spigot_length
        chord = max(self.spigot, math.sqrt(self.diameter**2 - across**2)) + 0.5  # a bridge's edge must be straight
        tip = round(top + self.head_depth - self.upper_joint.length - 1.0, 6)
        corner = across / math.sqrt(3)
        mouth = self.diameter / 2 + 0.1
        side = across / 2
        slot = (-corner, 0.0), (-corner / 2, -side), (mouth, -side), (mouth, side), (-corner / 2, side)
        floor = round(roof - self.rules.hole(self.nut.height) - 0.2, 6)
        for x, y in self.sites.posts:
            way = math.copysign(1.0, x - (self.sites.box[0] + self.sites.box[2]) / 2)
            bodies = tube(0, self.diameter, 0.0, top, centre=(x, y)), tube(0, self.spigot, top, peak, centre=(x, y))
            cuts = (
                Hole(f"for {self.screw.name}", (x, y), bore, peak, tip, "flat"),
                Prism(tuple((x + way * a, y + way * b) for a, b in slot), floor, roof),
                _between_bridges((x, y), bore, across, roof),
                Prism(moved(rectangle(self.diameter, across), (x + way * (self.diameter + chord) / 2, y)), roof, top),
            )
            part = part.extended(bodies, cuts)
        part = part.extended(Prism(outline, 0.0, floor) for outline in self._end_walls())
        return part.extended(callouts=[Distance(POST_LENGTH, 0.0, top, length_tolerance(top, self.rules))])

    def _end_walls(self) -> Iterator[Outline]:
        """Each runs from the middle of one post to that of the other, just inside their outer edges."""
        along = self.sites.along
        lows, highs = self.sites.posts[2], self.sites.posts[0]
        for way, at in ((-1, lows[along]), (1, highs[along])):
            outer = at + way * (self.diameter / 2 - 0.5)
            inner = outer - way * self.end_wall
            corners = (inner, lows[1 - along]), (outer, lows[1 - along]), (outer, highs[1 - along])
            yield tuple((b, a) if along else (a, b) for a, b in (*corners, (inner, highs[1 - along])))

    def add(self, bench: Bench, lower: AssemblySequence) -> None:
        size = self.screw
        sizes = self.nut
        joint = self.upper_joint
        thread = tapped_through("thread", size, (0.0, 0.0), sizes.height, 0.0)
        body = Prism(hexagon(sizes.across_flats), 0.0, sizes.height)
        nut = bought(f"nut {size.name}", "Nut", f"ISO 4032 {size.name} A2", body, thread)
        ring = tube(1.07 * size.diameter, sizes.washer_diameter, 0.0, sizes.washer_thickness)
        washer = bought(f"washer {size.name}", "Washer", f"ISO 7089 {size.name} A2", ring)
        for number, site in enumerate(self.sites.posts, 1):
            end = f"{bench.suffix}_{number}"
            host = bench.add(f"nut_post{end}", nut, bench.at(site, bench.height - self.nut_depth - sizes.height))
            bench.add(f"washer_upper{end}", washer, bench.outward("upper", site, self.head_depth))
            head = bench.outward("upper", site, self.head_depth + sizes.washer_thickness)
            screw = bench.add(f"screw_upper{end}", joint.part, head)
            fastening = Fastening(screw, size, joint.length, host, thread, joint.torque, in_nut=True)
            bench.builder.fastenings.append(fastening)
        lower.add("Push a nut into the slot of each post.", *bench.named("nut_post"), travel=0.0)
        self._screw_in(bench, (), lower)


def posts_of(plates: Plates) -> TurnedPosts:
    return TurnedPosts(plates) if plates.spec.process == "machined" else PrintedPosts(plates)


def _between_bridges(site: Point, hole: float, span: float, bottom: float) -> Prism:
    """The slot that parts the first layer of a roof into two bridges along Y, one each side of its hole."""
    outline = moved(rectangle(hole + 2 * BRIDGE_GAP, span + 0.4), site)
    return Prism(outline, round(bottom, 6), round(bottom + BRIDGE_LAYER, 6))
