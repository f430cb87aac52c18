"""Times `spline_products` against NumPy, SciPy and OpenCASCADE."""
