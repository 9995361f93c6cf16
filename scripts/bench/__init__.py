"""The benchmark behind `scripts/benchmark`, and the invented portfolio that it works on."""
