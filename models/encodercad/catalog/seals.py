"""Radial shaft seals, O-rings and their glands; sizes in mm."""

from encodercad.catalog.entry import Entry


class ShaftSeal(Entry):
    """A radial lip seal."""

    bore: float
    outer_diameter: float
    width: float
    max_lip_speed: float  # m/s
    sprung: bool = True  # without a spring, a lip keeps in grease and keeps out dust, but no liquid under pressure


class ORing(Entry):
    """An O-ring of ISO 3601-1. Its name is the size code, which AS568 shares."""

    inside_diameter: float
    cord: float


class Gland(Entry):
    """The groove for a static radial O-ring."""

    cord: float
    cord_tolerance: float  # plus or minus
    depth: float  # from the groove's root to the mating bore
    width: float
