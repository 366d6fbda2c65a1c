# Only other kernels call this module: see fpp_ext/recurrence/blocks.pxd.
