# A hollow precision spindle after Liang et al. (2010): one dense radial ball set and two thrust rows.
# Bare numbers are mm, degrees and degrees Celsius.
# The paper's own figures give warnings. Each is named where it stands.
format: 1
kind: spindle
name: spindle150
bore: 150
journal_diameter: 170        # on which the radial balls run
support_length: 35           # the sleeve's length
overhang: 35                 # from the sleeve to the nose, where runout counts
material: GCr15              # also of sleeve and balls, unless sleeve_material or ball.material is given

# Warns of shop.stock: the finest grade of ISO 3290, G3, allows a spread of 0.13 um, so this lot must be sorted.
ball: {diameter: 4, size_spread: 0.1 um, form_error: 0.25 um, roughness: 0.012 um}
# Warns of shop.form: an ordinary grinder holds 3 um, so these races, and the faces that follow them, must be lapped.
races: {roundness: 0.2 um, cylindricity: 0.5 um, roughness: 0.2 um}

# Warns of track_overlap.radial: 288 tracks on 35 mm lie closer than a ball can move in its hole.
radial_cage:
  groups: 12
  columns: 6                 # in each group
  rows: 4
  helix_angle: auto          # that the columns of a group climb. Two autos space the tracks evenly
  group_offset: auto         # from one group up to the next. The paper's 5 and 0.8 put the tracks too close

load: light                  # light | heavy, which doubles the least interference
max_runout: 3 um
# measured_runout: runout.csv  # a path from this file; columns such as: angle, pass 1 (um), pass 2 (um)
