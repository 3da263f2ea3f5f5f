"""The parts of `./dev bench`. Each measures, and then reports against its targets."""
