"""Tasks on Dask workers: local ones, a running cluster's, or a batch queue's. It knows nothing of steel."""
