"""Writes a made-up year of hourly weather into weather.csv."""

import math
import random

random.seed(1)
noise = 0.0
with open("weather.csv", "w") as table:
    table.write("t,Tout [C],Solar [W/m2],Wind [m/s]\n")
    for hour in range(8761):
        noise = 0.95 * noise + random.gauss(0, 0.8)
        season = 10 - 10 * math.cos(2 * math.pi * hour / 8760)
        outside = season - 4 * math.cos(2 * math.pi * (hour - 3) / 24) + noise
        sun = max(0, -math.cos(2 * math.pi * hour / 24)) * 500 * random.random()
        table.write(f"{hour * 3600},{outside:.1f},{sun:.0f},{random.random() * 6:.1f}\n")
