"""The sources of the compiled loops. Importing one imports numba, so they are reached through `kernel.loops`."""
