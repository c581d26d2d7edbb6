"""The numba side of the back end. Loading cached code needs `executable` alone."""
