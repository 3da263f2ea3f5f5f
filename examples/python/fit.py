"""Fits a conductivity and a film coefficient to the readings of two thermocouples."""

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import brentq, least_squares

import mrock

SLAB = """
set Constants = k=30, h=500
subsection Mesh
  set Shape          = line
  set Extent         = 0.02
  set Cells per side = 40
end
subsection Equation
  set Capacity      = 4e6
  set Conductivity  = k
  set Initial value = 800
end
subsection Boundary right
  set Flux = h*(20 - u)
end
subsection Time
  set End time = 120
end
subsection Output
  set Probes = 0; 0.015
end
"""
times = np.linspace(5, 120, 24)


def readings(k: float, h: float) -> NDArray[np.float64]:
    """Stands in for a logger's file: the exact series for a quenched slab, with some noise."""
    roots = np.array([brentq(lambda z: z*np.sin(z) - h*0.02/k*np.cos(z), n*np.pi, (n + 0.5)*np.pi)
                      for n in range(20)])
    weights = 4*np.sin(roots)/(2*roots + np.sin(2*roots))
    decays = np.exp(-np.outer(times, roots**2)*k/4e6/0.02**2)
    exact = 20 + 780*(weights*decays) @ np.cos(np.outer(roots, [0, 0.75]))
    return np.asarray(exact + np.random.default_rng(1).normal(0, 0.2, exact.shape))


measured = readings(k=18, h=1200)
sim = mrock.Simulation.from_text(SLAB)


def misfit(p: NDArray[np.float64]) -> NDArray[np.float64]:
    return (sim.solve(constants={"k": p[0], "h": p[1]}, times=times).probes - measured).ravel()


fit = least_squares(misfit, [30, 500], bounds=(0, np.inf), x_scale=[30, 500])
print(f"k = {fit.x[0]:.2f}, h = {fit.x[1]:.0f}")
