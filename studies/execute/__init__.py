"""Tasks on Dask workers, here or through a batch queue. Nothing here knows of steel."""
