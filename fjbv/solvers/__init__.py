"""Linear algebra for G = (I − SW)⁻¹. Solvers see arrays, never labels or files."""
