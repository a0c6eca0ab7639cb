"""From a study to saved results: the formulas, the shell cases on Dask, and the result folder."""
