"""Times `spline_products.multiply` against collocation built from SciPy's parts."""
