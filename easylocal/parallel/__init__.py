"""One search on several workers: local processes, any executor, or a Dask cluster."""

from easylocal.parallel.cluster import connect

__all__ = ["connect"]
