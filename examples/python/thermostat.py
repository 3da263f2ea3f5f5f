"""Holds the hottest point of a heated plate near 150 degrees, by switching once a second."""

import mrock

PLATE = """
set Constants = power=300
subsection Mesh
  set Shape          = cube
  set Extent         = 0.1, 0.1, 0.005
  set Cells per side = 20, 20, 2
end
subsection Equation
  set Capacity      = 2.4e6
  set Conductivity  = 200
  set Initial value = 20
end
subsection Material heater
  set Where = abs(x - 0.05) < 0.02 && abs(y - 0.05) < 0.02
  set Power = power
end
subsection Boundary all
  set Flux = 40*(20 - u)
end
subsection Time
  set End time = 90
end
"""

sim = mrock.Simulation.from_text(PLATE)
while sim.time < 90:
    sim.advance_to(sim.time + 1)
    hottest = sim.field().max()
    sim.set_constant("power", 0 if hottest > 150 else 300)
    print(f"{sim.time:3.0f} s: {hottest:.1f}")
